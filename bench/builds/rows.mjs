const formats = {
  time: (ms) => (ms < 1000 ? `${ms.toFixed(0)} ms` : `${(ms / 1000).toFixed(2)} s`),
  memory: (bytes) => `${(bytes / 1e6).toFixed(bytes < 1e8 ? 1 : 0)} MB`,
  size: (bytes) => `${(bytes / 1e3).toFixed(0)} kB`,
};

/** Compares the `time`, the `memory` or the `size` of two samples. */
export function row(name, quantity, sample, [baselineName, baseline], target) {
  const format = formats[quantity];
  return {
    case: name,
    figure: format(sample[quantity]),
    baseline: `${baselineName}: ${format(baseline[quantity])}`,
    ratio: sample[quantity] / baseline[quantity],
    target,
  };
}

/**
 * Takes the cases in turns, so that a change in the machine's load meets them all. Disturbances only ever add time,
 * so each case gets its least time, and its greatest memory.
 */
export async function inTurns(rounds, cases) {
  const samples = cases.map(() => []);
  for (let round = 0; round < rounds; round++) {
    for (const [index, measure] of cases.entries()) samples[index].push(await measure());
  }
  return samples.map((taken) => ({
    time: Math.min(...taken.map(({ time }) => time)),
    memory: Math.max(...taken.map(({ memory }) => memory)),
  }));
}
