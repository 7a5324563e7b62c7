// A project in a link. It is in the fragment, so no server sees it. Whatever is read from one is checked first.
import { CODE_PREFIX } from '../project.js';
import type { Project, ProjectFile } from '../project.js';

/** Of the project's JSON. Its link then fits the longest address that browsers take. */
const MAX_BYTES = 2 ** 20;
const MAX_FILES = 100;

export class TooLarge extends Error {}

function isFile(value: unknown): value is ProjectFile {
  const { path, text } = Object(value) as Record<string, unknown>;
  return typeof path === 'string' && typeof text === 'string' && path !== '';
}

/** Throws unless the JSON is that of a project. */
export function parseProject(json: string): Project {
  const { files, top, parameters, fourState } = JSON.parse(json) as Record<string, unknown>;
  if (!Array.isArray(files) || files.length === 0 || !files.every(isFile)) throw new Error('not a project');
  if (new Set(files.map(({ path }) => path)).size < files.length) throw new Error('two files have one name');
  return {
    files: files.map(({ path, text }) => ({ path, text })),
    top: typeof top === 'string' ? top : undefined,
    parameters: typeof parameters === 'string' ? parameters : undefined,
    fourState: fourState === true,
  };
}

/** It stops at the limit, since a short link can inflate to gigabytes. */
async function transform(input: BlobPart, stream: GenericTransformStream): Promise<Blob> {
  let size = 0;
  const limit = new TransformStream<Uint8Array, Uint8Array>({
    transform(chunk, output) {
      size += chunk.length;
      if (size > MAX_BYTES) output.terminate();
      else output.enqueue(chunk);
    },
  });
  const result = await new Response(new Blob([input]).stream().pipeThrough(stream).pipeThrough(limit)).blob();
  if (size > MAX_BYTES) throw new TooLarge();
  return result;
}

export async function fragmentOf(project: Project): Promise<string> {
  const json = new TextEncoder().encode(JSON.stringify(project));
  if (json.length > MAX_BYTES || project.files.length > MAX_FILES) throw new TooLarge();
  const deflated = new Uint8Array(await (await transform(json, new CompressionStream('deflate'))).arrayBuffer());
  const base64 = btoa(Array.from(deflated, (byte) => String.fromCharCode(byte)).join(''));
  return CODE_PREFIX + base64.replaceAll('+', '-').replaceAll('/', '_').replaceAll('=', '');
}

/** Rejects if the link is too large or damaged. The format has a checksum, so a cut or a changed letter shows. */
export async function projectIn(fragment: string): Promise<Project> {
  const base64 = fragment.slice(CODE_PREFIX.length).replaceAll('-', '+').replaceAll('_', '/');
  const deflated = Uint8Array.from(atob(base64), (letter) => letter.charCodeAt(0));
  const project = parseProject(await (await transform(deflated, new DecompressionStream('deflate'))).text());
  if (project.files.length > MAX_FILES) throw new TooLarge();
  return project;
}
