import assert from 'node:assert/strict';

/** Opens the model's channels for `work`, which is given the growing list of their messages. Returns that list. */
export async function playModel(channels, work) {
  const [back, faults] = [[], []];
  const ignore = () => {};
  const fail = (fault) => faults.push(fault);
  const received = (all) => back.push(...all);
  for (const channel of channels)
    channel.open({ connected: ignore, disconnected: ignore, changed: ignore, received, rejected: fail, failed: fail });
  try {
    await work(back);
  } finally {
    for (const channel of channels) channel.close();
  }
  assert.deepEqual(faults, []);
  return back;
}
