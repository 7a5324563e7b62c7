// What `../assets.ts` puts into the bundles.
declare const WORKER: string;
declare const SAMPLES: readonly import('../project.js').Sample[];
declare const SECTIONS: readonly import('../project.js').Section[];

declare module '*.wasm' {
  const bytes: Uint8Array;
  export default bytes;
}
