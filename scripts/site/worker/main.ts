// The playground's worker: the compiler and the simulator, on files in memory. It does one job at a time and keeps
// nothing that matters, so the page may end it at any moment.
import { emit } from '../../../compiler/emit.js';
import { sourceFromText } from '../../../compiler/source/decode.js';
import { format } from '../../../compiler/syntax/format.js';
import { Compiler, messagesOf, noteOf, refusalOf } from './compiler.js';
import type { Jobs, Reply, Request } from './protocol.js';
import { reportTest } from './test.js';

/** The samples and the standard library, by path. */
declare const FILES: Readonly<Record<string, string>>;
declare function postMessage(reply: Reply): void;
declare function addEventListener(type: 'message', listener: (event: { data: Request }) => void): void;

const compiler = new Compiler(new Map(Object.entries(FILES)));

const jobs: Jobs = {
  check: (project) => compiler.check(project),

  async emit(project, target) {
    const twoState = { ...project, fourState: false };
    const { design, diagnostics, sources } = compiler.compile(twoState, !compiler.compile(twoState).design);
    // A file of tests or definitions has nothing to write out, and that is no fault.
    if (!design) return { files: [], messages: messagesOf(diagnostics, sources).map(({ brief }) => noteOf(brief)) };
    try {
      return { files: await emit(design, target, { sources }), messages: [] };
    } catch (error) {
      return { files: [], messages: refusalOf(error, sources) };
    }
  },

  test(project, index, withWaveform) {
    const { tests, sources } = compiler.compile(project);
    const { fourState } = project;
    return reportTest(tests[index], sources, { fourState, withWaveform }, (progress) => postMessage({ progress }));
  },

  format({ path, text }) {
    const result = format(sourceFromText(path, text));
    return 'text' in result ? result.text : undefined;
  },
};

addEventListener('message', async ({ data: { job, args } }) => {
  try {
    postMessage({ result: await Reflect.apply(jobs[job], jobs, args) });
  } catch (error) {
    postMessage({ crash: String(error) });
  }
});
