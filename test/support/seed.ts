import fc from 'fast-check';

fc.configureGlobal({ seed: Number(process.env.SEED ?? 61499), numRuns: Number(process.env.RUNS ?? 200) });
