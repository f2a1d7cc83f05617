/*
 * koffi takes 30 ns for a call, and up to 40 ns more for each argument. That is several times what a small FMU needs for
 * its answer. So calls that are made again and again stand ready in a table, and koffi only starts this loop over it:
 *
 *   struct call { int (*function)(); uint64_t words[6]; double doubles[2]; int status; } **chosen;
 *
 *   int make_calls(void) {
 *     for (struct call *call = *chosen;; call++) {
 *       call->status = call->function(call->words[0], ..., call->doubles[0], call->doubles[1]);
 *       if ((unsigned)call->status > WARNING || !call[1].function) return call->status;
 *     }
 *   }
 *
 * Words and doubles travel in registers of their own, so one such call fits any order of parameters.
 */
import { addressOf, globalFunction, functionAt } from '../c-runtime';

/** For Linux on x64. `chosen` follows it. */
const listing = `
  f30f1efa             endbr64
  53                   push rbx
  488b1d3b000000       mov rbx, [chosen]
  488b1b               mov rbx, [rbx]
  488b7b08       next: mov rdi, [rbx + 8]
  488b7310             mov rsi, [rbx + 16]
  488b5318             mov rdx, [rbx + 24]
  488b4b20             mov rcx, [rbx + 32]
  4c8b4328             mov r8, [rbx + 40]
  4c8b4b30             mov r9, [rbx + 48]
  f20f104338           movsd xmm0, [rbx + 56]
  f20f104b40           movsd xmm1, [rbx + 64]
  ff13                 call [rbx]
  894348               mov [rbx + 72], eax
  83f801               cmp eax, 1
  770a                 ja done
  4883c350             add rbx, 80
  48833b00             cmp qword [rbx], 0
  75ca                 jne next
  5b             done: pop rbx
  c3                   ret`;

/** The places in a `struct call`, in cells of eight bytes. */
const [wordsAt, doublesAt, statusAt, callSize] = [1, 7, 9, 10];

/** The address of the table to go through, in two halves. */
const chosen = new Int32Array(2);

function loadLoop(): (() => number) | undefined {
  if (process.platform !== 'linux' || process.arch !== 'x64') return undefined;
  const instructions = Buffer.from(listing.replace(/\s*(\w+).*/g, '$1'), 'hex');
  const code = Buffer.concat([instructions, Buffer.from(BigUint64Array.of(addressOf(chosen)).buffer)]);
  const [readable, writable, executable, privateAndAnonymous] = [1, 2, 4, 0x22];
  const map = globalFunction('intptr_t mmap(void *, size_t, int, int, int, long)');
  const page = BigInt(map(null, code.length, readable | writable, privateAndAnonymous, -1, 0) as number | bigint);
  if (page === -1n) return undefined;
  globalFunction('void *memcpy(void *, void *, size_t)')(page, code, code.length);
  const refused = globalFunction('int mprotect(void *, size_t, int)')(page, code.length, readable | executable);
  return refused ? undefined : (functionAt(page, 'int', []) as () => number);
}

const makeCalls = loadLoop();

/** Whether this system has the loop. */
export const hasCallTables = makeCalls !== undefined;

export class CallTable {
  private readonly doubles: Float64Array;
  /** Where the calls that take doubles have them. */
  private readonly places: number[];
  private readonly low: number;
  private readonly high: number;

  /** Each call has up to six words. What they point to must outlive the table. */
  constructor(calls: readonly { address: bigint; words: readonly bigint[]; doubles?: number }[]) {
    const cells = new BigUint64Array(calls.length * callSize + 1);
    for (const [i, { address, words }] of calls.entries()) {
      cells[i * callSize] = address;
      cells.set(words, i * callSize + wordsAt);
    }
    this.doubles = new Float64Array(cells.buffer);
    this.places = calls.flatMap(({ doubles }, i) => (doubles ? i * callSize + doublesAt : []));
    const address = addressOf(cells);
    this.low = Number(BigInt.asIntN(32, address));
    this.high = Number(address >> 32n);
  }

  /** The doubles are for each call that takes any. Returns the status of the last call that was made. */
  run(first: number, second: number): number {
    const { doubles, places } = this;
    for (let i = 0; i < places.length; i++) {
      doubles[places[i]!] = first;
      doubles[places[i]! + 1] = second;
    }
    chosen[0] = this.low;
    chosen[1] = this.high;
    return makeCalls!();
  }

  /** After a run that returned more than a warning: the index of that call. */
  get stoppedAt(): number {
    const statuses = new Uint32Array(this.doubles.buffer);
    let index = 0;
    while (statuses[2 * (index * callSize + statusAt)]! <= 1) index++;
    return index;
  }
}
