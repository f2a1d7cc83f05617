import { realpathSync } from 'node:fs';
import { binding, ElfFile, tag } from './elf';
import { cLibrary, FmuLibraries } from './fmu-libraries';

const mathematics =
  'a?(sin|cos|tan)h?|atan2|sincos|exp(2|10|m1)?|log(2|10|1p)?|pow|sqrt|cbrt|hypot|erfc?|tgamma|ceil|floor|trunc|l{0,2}(round|rint)|nearbyint|fmod|remainder|modf|frexp|ldexp|scalbn|nextafter|copysign|f(abs|min|max|ma|dim)';
const memory = 'malloc|calloc|realloc|free|mem(cpy|move|set|cmp|chr)|qsort|bsearch';
const texts = 'str(n?len|n?cmp|n?cpy|n?cat|r?chr|str|n?dup|c?spn|tod|tou?ll?)|ato[fil]|v?sn?printf|to(upper|lower)';
const endings = 'abort|assert_fail|stack_chk_fail|errno_location|_?setjmp|longjmp';
/** Functions of the C library that keep nothing from one call to the next, as `rand` and `setenv` do. */
const forgetful = new RegExp(`^(__)?((${mathematics})[fl]?|${memory}|${texts}|${endings})(_chk|_finite)?$`);

/** What a compiler adds to every library. */
const boilerplate = /^(_ITM_(de)?registerTMCloneTable|_Jv_RegisterClasses|__gmon_start__|__cxa_finalize)$/;
/** Tables that never change, and printing. With no function to open a file, that reaches only the log. */
const harmless =
  /^(__)?(ctype_(b|to(upper|lower))_loc|v?f?printf|f?puts|f?putc|putchar|fwrite|fflush|std(out|err))(_chk)?$/;
const threadLocalSegment = 7;

/**
 * Whether a binary can keep state only in its own variables. A fresh copy of its file then starts as it would in a new
 * process. Only Linux binaries are looked into.
 */
export function leavesNoTrace(path: string): boolean {
  const elf = process.platform === 'linux' ? ElfFile.open(path) : undefined;
  if (!elf?.texts(tag.needed).every((name) => cLibrary.test(name))) return false;
  const { symbols } = elf;
  const mayKeepState = (index: number): boolean =>
    symbols.isDefined(index)
      ? symbols.bindingOf(index) === binding.unique
      : symbols.bindingOf(index) === binding.global && !forgetful.test(symbols.nameOf(index));
  return symbols.where(mayKeepState).length === 0;
}

/**
 * Whether the binary in an FMU's own `folder`, with the libraries that it carries, keeps all its state in those files'
 * variables and none in a thread. It then gives the same values on any thread, whatever runs beside it. Only Linux
 * binaries are looked into, and only before they are loaded.
 */
export function isSelfContained(path: string, folder: string): boolean {
  const binary = process.platform === 'linux' && ElfFile.open(path) && ElfFile.open(realpathSync(path));
  if (!binary) return false;
  const libraries = new FmuLibraries(binary, folder, (name) => cLibrary.test(name));
  const linked = libraries.linked();
  const exportsOf = ({ symbols }: ElfFile): string[] =>
    symbols.where((it) => symbols.isDefined(it)).map((it) => symbols.nameOf(it));
  const own = new Set(linked.flatMap(exportsOf));
  const mayBeShared = ({ symbols }: ElfFile, index: number): boolean => {
    if (symbols.isDefined(index)) return symbols.bindingOf(index) === binding.unique;
    const name = symbols.nameOf(index);
    // What the C library provides has a version.
    const isOwn = own.has(name) && !symbols.hasVersion(index);
    return !isOwn && name !== '' && ![forgetful, harmless, boilerplate].some((names) => names.test(name));
  };
  return linked.every(
    (elf) =>
      elf.texts(tag.needed).every((name) => cLibrary.test(name) || libraries.seenBy(elf).has(name)) &&
      elf.segments.every(({ type }) => type !== threadLocalSegment) &&
      elf.symbols.where((it) => mayBeShared(elf, it)).length === 0,
  );
}
