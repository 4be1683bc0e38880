/** Whether `proceed` passed on the arguments that the join point already had. */
export function same(args: readonly unknown[], original: readonly unknown[]): boolean {
  return args.length === original.length && args.every((value, index) => Object.is(value, original[index]));
}
