/** Rows whose features are replaced by the numbers of their quantile bins, so that a split is found from a histogram. */
export interface BinnedRows {
  width: number;
  bins: Uint8Array;
  /** For each feature, the highest value of each bin but the last. */
  edges: number[][];
}

export const BINS = 64;
/** Quantiles are taken from about this many rows. */
const SAMPLE_ROWS = 8000;

/** `parts` hold rows of `width` features, one after another. The bins are in memory that threads can share. */
export function binRows(parts: Float32Array[], width: number): BinnedRows {
  const count = parts.reduce((sum, { length }) => sum + length / width, 0);
  const stride = Math.ceil(count / SAMPLE_ROWS) | 1;
  const bins = new Uint8Array(new SharedArrayBuffer(count * width));
  const edges = Array.from({ length: width }, (_, feature) => {
    const sample: number[] = [];
    let at = feature;
    for (const part of parts) {
      for (; at < part.length; at += stride * width) sample.push(part[at]);
      at -= part.length;
    }
    return edgesOf(Float32Array.from(sample).sort());
  });
  const padded = new Float32Array(width * BINS).fill(Infinity);
  edges.forEach((own, feature) => padded.set(own, feature * BINS));
  let to = 0;
  for (const part of parts) {
    for (let at = 0; at < part.length; at += width) {
      for (let feature = 0, first = 0; feature < width; feature++, first += BINS) {
        const value = part[at + feature];
        let bin = 0;
        for (let step = BINS >> 1; step > 0; step >>= 1) bin += step & -Number(value > padded[first + bin + step - 1]);
        bins[to++] = bin;
      }
    }
  }
  return { width, bins, edges };
}

/** Each bin takes an even share of what is left, so a value that most rows have does not use up the bins. */
function edgesOf(sorted: Float32Array): number[] {
  const edges: number[] = [];
  for (let start = 0; start < sorted.length && edges.length < BINS - 1;) {
    let end = start + Math.ceil((sorted.length - start) / (BINS - edges.length));
    while (end < sorted.length && sorted[end] === sorted[end - 1]) end++;
    if (end >= sorted.length) end = sorted.indexOf(sorted[sorted.length - 1]);
    if (end <= start) break;
    // Few digits keep a stored model small.
    const edge = Number(((sorted[end - 1] + sorted[end]) / 2).toPrecision(5));
    if (edges.length === 0 || edge > edges[edges.length - 1]) edges.push(edge);
    start = end;
  }
  return edges;
}
