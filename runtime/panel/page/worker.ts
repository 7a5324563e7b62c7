// The worker's code. The page puts the model in front of it.
import { Bench } from '../bench/bench.js';
import type { BareModel } from '../bench/bench.js';
import type { Order, PanelData } from '../data.js';

declare const MODEL: BareModel;

onmessage = (first: MessageEvent<PanelData>): void => {
  let bench = new Bench(first.data, MODEL);
  onmessage = ({ data: order }: MessageEvent<Order>): void => {
    if (order.kind === 'run') postMessage(bench.run(order));
    else bench = bench.obey(order);
  };
};
