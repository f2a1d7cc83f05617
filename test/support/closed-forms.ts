/** x' = u − x from x = 0 and u = 0, where u jumps to each value at its time. */
export function lag(time, jumps) {
  let [x, u, since] = [0, 0, 0];
  for (const [at, value] of [...jumps.filter(([at]) => at < time), [time, 0]]) {
    [x, u, since] = [u + (x - u) * Math.exp(since - at), value, at];
  }
  return x;
}
