/*
 * Node exports all of its zlib, OpenSSL, libuv and more, and on Linux a program's symbols win over those of every library.
 * Two measures keep an FMU away from them. It is loaded with RTLD_DEEPBIND, which lets its own symbols win. And Node's
 * are hidden from the dynamic linker, for the sake of what is loaded later by others, such as Python's modules.
 */
import { readFileSync } from 'node:fs';
import { koffi } from '../../../base/native/koffi';
import { globalFunction } from '../c-runtime';
import { ElfFile, segmentFlag, type SymbolHashes } from './elf';

function lazy<T>(make: () => T): () => T {
  let made: { value: T } | undefined;
  return () => (made ??= { value: make() }).value;
}

const [lazily, ifLoaded, linkMapRequest] = [1, 4, 2];

/** A program or library in this process. */
interface Image {
  elf: ElfFile;
  base: bigint;
  hashes: SymbolHashes;
}

const dlsym = lazy(() => globalFunction('void *dlsym(void *, const char *)'));
const lookUp = (handle: bigint | null, name: string): bigint | null => dlsym()(handle, name) as bigint | null;

/** Whether Node, or a library that everyone sees, has this symbol. */
export const isGlobal = (name: string): boolean => lookUp(null, name) !== null;

const handleOf = (name: string | null): bigint | null =>
  globalFunction('void *dlopen(const char *, int)')(name, lazily | ifLoaded) as bigint | null;

/** Null names the program. */
function loadedImage(name: string | null): Image | undefined {
  const [handle, linkMap] = [handleOf(name), new BigUint64Array(1)];
  if (handle === null || globalFunction('int dlinfo(void *, int, void *)')(handle, linkMapRequest, linkMap) !== 0)
    return undefined;
  const base = BigInt(koffi.decode(linkMap[0], 'uint64_t') as number | bigint);
  const elf = ElfFile.open(name === null ? '/proc/self/exe' : (koffi.decode(linkMap[0], 8, 'const char *') as string));
  return elf?.hashes && { elf, base, hashes: elf.hashes };
}

function hashOf(name: string): number {
  return [...Buffer.from(name)].reduce((hash, letter) => (hash * 33 + letter) | 0, 5381);
}

/**
 * Erases the hashes of symbols in the memory of this process, so that nothing binds to them any more. `isHidden` gets a
 * hash without its lowest bit. False if the system forbids it.
 */
function hide({ elf, base, hashes }: Image, isHidden: (hash: number, symbol: number) => boolean): boolean {
  const { address, first, values } = hashes;
  const [start, length] = [base + BigInt(address), values.byteLength];
  // The file may have been replaced since it was loaded.
  if (globalFunction('int memcmp(uint64_t, void *, size_t)')(start, values, length) !== 0) return false;
  const erased = values.slice();
  for (let i = 0; i < values.length; i++) if (isHidden(values[i]! >> 1, first + i)) erased[i]! &= 1;

  const pageSize = BigInt(globalFunction('int getpagesize()')() as number);
  const lead = start % pageSize;
  const protect = (protection: number): boolean =>
    globalFunction('int mprotect(uint64_t, size_t, int)')(start - lead, Number(lead) + length, protection) === 0;
  const { flags } = elf.segmentAt(address);
  const [readable, writable, executable] = [1, 2, 4];
  const usual = readable | (flags & segmentFlag.write ? writable : 0) | (flags & segmentFlag.execute ? executable : 0);
  if (!protect(usual | writable)) return false;
  globalFunction('void *memcpy(uint64_t, void *, size_t)')(start, erased, length);
  return protect(usual);
}

/** Node, the C and C++ runtime, and the hashes of the runtime's symbols. */
const images = lazy(() => {
  const runtime = ['libc.so.6', 'libstdc++.so.6', 'libgcc_s.so.1'].flatMap((name) => loadedImage(name) ?? []);
  const runtimeHashes = new Set<number>();
  for (const { hashes } of runtime) for (const hash of hashes.values) runtimeHashes.add(hash >> 1);
  return { node: loadedImage(null), runtime, runtimeHashes };
});

/**
 * Whether RTLD_DEEPBIND may be used. Where malloc is replaced, as in Electron, it would mix two heaps. The address of
 * malloc itself does not tell, since a program that takes it has a stub of its own for it.
 */
export const allowsDeepBinding = lazy(
  () =>
    isGlobal('gnu_get_libc_version') &&
    !process.env.LD_PRELOAD &&
    lookUp(null, 'memalign') === lookUp(handleOf('libc.so.6'), 'memalign'),
);

/**
 * A program keeps copies of the runtime's variables that it uses, such as `environ` and `std::cout`, and the originals
 * are never initialised. A library that is bound deeply would find those first, so they are hidden. False if that fails.
 */
export const hideOriginals = lazy(() => {
  const { node, runtime, runtimeHashes } = images();
  if (!node) return false;
  const replaced = new Set<number>();
  for (const hash of node.hashes.values) if (runtimeHashes.has(hash >> 1)) replaced.add(hash >> 1);
  return runtime.every((image) => hide(image, (hash, it) => replaced.has(hash) && image.elf.symbols.isVariable(it)));
});

/** The functions of Node that its addons, such as koffi, may still bind to. */
function addonImports(): string[] {
  const addons = new Set(readFileSync('/proc/self/maps', 'utf8').match(/\/.*\.node$/gm));
  return [...addons].flatMap((path) => {
    const symbols = ElfFile.open(path)?.symbols;
    return symbols?.where((it) => !symbols.isDefined(it)).map(symbols.nameOf) ?? [];
  });
}

/** Node keeps its interface for addons, and what it has in the runtime's place, since all must agree on that. */
export const hideNodeSymbols = lazy(() => {
  const { node, runtimeHashes } = images();
  const api = addonImports().filter((name) => /^(napi|node_api)_/.test(name));
  const apiHashes = new Set(api.map((name) => hashOf(name) >> 1));
  if (node && api.length > 0) hide(node, (hash) => !runtimeHashes.has(hash) && !apiHashes.has(hash));
});
