import { bundle } from './bundle.js';

export const SCRIPT = bundle('runtime/waveform/page/viewer/main.ts');
export const STYLE = bundle('runtime/waveform/page/viewer/style.css');
