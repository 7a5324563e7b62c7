// Eleventy ships no declarations. These are the parts that the build uses.
declare module '@11ty/eleventy' {
  export interface UserConfig {
    setLibrary(language: string, library: object): void;
    addGlobalData(name: string, value: unknown): void;
    addPassthroughCopy(path: string): void;
    addTemplate(path: string, text: string, data: object): void;
  }

  export default class Eleventy {
    constructor(
      input: string,
      output: string,
      options: { quietMode: boolean; configPath: false; config: (config: UserConfig) => void },
    );
    write(): Promise<unknown>;
  }
}
