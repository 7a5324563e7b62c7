import { bundle } from '../waveform/page/bundle.js';

export const SCRIPT = bundle('runtime/panel/page/main.ts');
export const STYLE = bundle('runtime/panel/page/style.css');
export const WORKER = bundle('runtime/panel/page/worker.ts');
