// Arithmetic on widths in the type checker. A width that is not a literal below 1000 becomes `number`, which
// elaboration checks instead.

interface DigitCounts {
  "0": [];
  "1": [0];
  "2": [0, 0];
  "3": [0, 0, 0];
  "4": [0, 0, 0, 0];
  "5": [0, 0, 0, 0, 0];
  "6": [0, 0, 0, 0, 0, 0];
  "7": [0, 0, 0, 0, 0, 0, 0];
  "8": [0, 0, 0, 0, 0, 0, 0, 0];
  "9": [0, 0, 0, 0, 0, 0, 0, 0, 0];
}
type Digit = keyof DigitCounts;

type Tenfold<T extends 0[]> = [...T, ...T, ...T, ...T, ...T, ...T, ...T, ...T, ...T, ...T];

type TallyOfDigits<Text, Sum extends 0[] = []> = Text extends `${infer First extends Digit}${infer Rest}`
  ? TallyOfDigits<Rest, [...Tenfold<Sum>, ...DigitCounts[First]]>
  : Sum;

/** A tuple of length N, or an array of unknown length. */
type Tally<N extends number> = number extends N
  ? 0[]
  : `${N}` extends `${string}${"." | "-"}${string}` | `${infer _A}${infer _B}${infer _C}${infer _D}${string}`
    ? 0[]
    : TallyOfDigits<`${N}`>;

type Length<T> = T extends { length: infer N extends number } ? N : number;

/** The sum of two widths. */
export type Plus<A extends number, B extends number> = Length<[...Tally<A>, ...Tally<B>]>;

/** The width of bits `High` down to `Low`. */
export type Span<High extends number, Low extends number> = number extends Length<Tally<High>> | Length<Tally<Low>>
  ? number
  : Tally<High> extends [...Tally<Low>, ...infer Rest]
    ? Length<[...Rest, 0]>
    : number;
