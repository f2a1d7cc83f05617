/*
 * koffi takes 30 ns for a call, and up to 40 ns more for each argument. That is several times what a small FMU needs for
 * its answer. So calls that are made again and again stand ready in a table, and koffi only starts this loop over it:
 *
 *   struct call { int (*function)(); uint64_t words[6]; double doubles[2]; unsigned status, worst; } **chosen;
 *
 *   int run(struct call *call) {
 *     for (;; call++) {
 *       call->status = call->function(call->words[0], ..., call->doubles[0], call->doubles[1]);
 *       if (call->status > call->worst || !call[1].function) return call->status;
 *     }
 *   }
 *   int run_chosen(void) { return run(*chosen); }
 *   void repeat(struct call *first) { for (;;) run(first); }
 *
 * Words and doubles travel in registers of their own, so one such call fits any order of parameters.
 */
import { addressOf, functionAt, globalFunction } from '../c-runtime';

/** For Linux on x64. They stand in this order, and `chosen` follows them. */
const listings = {
  runChosen: `
    f30f1efa             endbr64
    488b3d4f000000       mov rdi, [chosen]
    488b3f               mov rdi, [rdi]
    53             run:  push rbx
    4889fb               mov rbx, rdi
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
    3b434c               cmp eax, [rbx + 76]
    770a                 ja done
    4883c350             add rbx, 80
    48833b00             cmp qword [rbx], 0
    75ca                 jne next
    5b             done: pop rbx
    c3                   ret`,
  repeat: `
    f30f1efa             endbr64
    57                   push rdi
    488b3c24      again: mov rdi, [rsp]
    e8b6ffffff           call run
    ebf5                 jmp again`,
};

const bytesOf = (listing: string): Buffer => Buffer.from(listing.replace(/\s*(\w+).*/g, '$1'), 'hex');

/** The places in a `struct call`, in cells of eight bytes. */
const [wordsAt, doublesAt, statusAt, callSize] = [1, 7, 9, 10];

/** The address of the table to go through, in two halves. */
const chosen = new Int32Array(2);

/** Returns the address of the code. */
function loadCode(): bigint | undefined {
  if (process.platform !== 'linux' || process.arch !== 'x64') return undefined;
  const code = Buffer.concat([
    bytesOf(listings.runChosen),
    bytesOf(listings.repeat),
    Buffer.from(BigUint64Array.of(addressOf(chosen)).buffer),
  ]);
  const [readable, writable, executable, privateAndAnonymous] = [1, 2, 4, 0x22];
  const map = globalFunction('intptr_t mmap(void *, size_t, int, int, int, long)');
  const page = BigInt(map(null, code.length, readable | writable, privateAndAnonymous, -1, 0) as number | bigint);
  if (page === -1n) return undefined;
  globalFunction('void *memcpy(void *, void *, size_t)')(page, code, code.length);
  const refused = globalFunction('int mprotect(void *, size_t, int)')(page, code.length, readable | executable);
  return refused ? undefined : page;
}

const loaded = loadCode();
const runChosen = loaded === undefined ? undefined : (functionAt(loaded, 'int', []) as () => number);

/** Whether this system has the loop. */
export const hasCallTables = loaded !== undefined;

/** The address of `repeat`, for a thread to start at. */
export const repeatingLoop = loaded === undefined ? undefined : loaded + BigInt(bytesOf(listings.runChosen).length);

interface TableCall {
  address: bigint;
  /** Up to six. What they point to must outlive the table. */
  words: readonly bigint[];
  doubles?: number;
  /** Otherwise a status that is worse than a warning ends the run. */
  ignoresStatus?: boolean;
}

export class CallTable {
  readonly address: bigint;
  private readonly doubles: Float64Array;
  /** Where the calls that take doubles have them. */
  private readonly places: number[];
  private readonly low: number;
  private readonly high: number;

  constructor(calls: readonly TableCall[]) {
    const cells = new BigUint64Array(calls.length * callSize + 1);
    for (const [i, { address, words, ignoresStatus }] of calls.entries()) {
      cells[i * callSize] = address;
      cells.set(words, i * callSize + wordsAt);
      cells[i * callSize + statusAt] = (ignoresStatus ? 0xffff_ffffn : 1n) << 32n;
    }
    this.doubles = new Float64Array(cells.buffer);
    this.places = calls.flatMap(({ doubles }, i) => (doubles ? i * callSize + doublesAt : []));
    this.address = addressOf(cells);
    this.low = Number(BigInt.asIntN(32, this.address));
    this.high = Number(this.address >> 32n);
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
    return runChosen!();
  }

  /** After a run that returned more than a warning: the index of that call. */
  get stoppedAt(): number {
    const statuses = new Uint32Array(this.doubles.buffer);
    let index = 0;
    while (statuses[2 * (index * callSize + statusAt)]! <= 1) index++;
    return index;
  }
}
