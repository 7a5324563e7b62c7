import { Document } from 'yaml';
import type { Design } from '../../ir/design.js';
import { DesignError, errorAt } from '../../source/diagnostic.js';
import type { OutputFile } from '../output.js';
import { designFile, FORMAT, VERSION } from './schema.js';

/** The design's low-level IR, as one file named after its top. */
export function emitYaml(design: Design): OutputFile[] {
  const [sequencer] = design.modules.flatMap((module) => module.sequencers ?? []);
  if (sequencer) {
    const hint = 'write the YAML in a run without `--software`';
    throw new DesignError(
      errorAt(sequencer.at, 'unsupported', 'YAML holds hardware, not a software sequencer', { hint }),
    );
  }
  // Words such as `no` and `on` are quoted, since readers of YAML 1.1 take them for booleans.
  const document = new Document(null, { compat: 'yaml-1.1' });
  document.contents = designFile.write({ format: FORMAT, version: VERSION, ...design });
  // Folding would spread one expression over dozens of lines, and change no meaning.
  const text = document.toString({ lineWidth: 0, flowCollectionPadding: false, doubleQuotedAsJSON: true });
  return [{ path: `${design.top}.yaml`, text }];
}
