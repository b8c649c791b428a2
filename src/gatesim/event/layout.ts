// The event engine's memory, which its kernel and its TypeScript share.

/**
 * Byte offsets in a record, which fills one cache line. Each net has one, which also describes its driver if that is a
 * small gate, a flip-flop or a latch. Any other cell has a record of its own, and is evaluated outside the kernel.
 */
export const Record = {
  /** Four nets, padded with the constant 0. */
  inputs: 0,
  /** The address of a gate's truth table, or of the table that says when a flip-flop or a latch loads. */
  table: 16,
  /** The net, or the cell that is evaluated outside. */
  subject: 20,
  /** Its neighbours in a slot of the timing wheel; `next` is 0 unless a change is on its way. */
  next: 24,
  previous: 28,
  /** The fall and then the rise, so that the new value picks one without a branch. */
  delays: 32,
  /** Bytes: the value that the driver is heading for, its gate's last result, and what it drives now. */
  heading: 40,
  result: 41,
  driven: 42,
  flags: 43,
  /** Bytes: whether it waits with the storage or in its level, and whether it has been woken from outside. */
  isWaiting: 44,
  isWoken: 45,
  /** Bytes: a flip-flop's pins when it last looked. */
  clockBefore: 46,
  dataBefore: 47,
  /** Its clear or its preset, in the byte where a gate has its result. */
  overrideBefore: 41,
  /** The addresses between which its readers' records are listed: first the gates, then the storage. */
  gateReaders: 48,
  storageReaders: 52,
  readersEnd: 56,
  /** The address of its level, for sweeps without delays. */
  level: 60,
  size: 64,
} as const;

export const Flag = {
  forced: 1,
  watched: 2,
  feedsStorage: 4,
  /** It is in the list of watched nets that have changed. */
  reported: 8,
  /** Its delay is beyond the wheel's reach. */
  slow: 16,
  /** A pulse that its driver swallows is a hazard. */
  reportsPulses: 32,
  /** A clock edge takes the data, and any reset, from before this instant. */
  takesOldData: 64,
} as const;

/** The flags that make a change more than a matter of waking gates. */
export const EXTRA_WORK = Flag.forced | Flag.watched | Flag.feedsStorage;

/** What the table at address 0 gives, which is that of the cells evaluated outside; and what no table gives. */
export const [UNTABLED, NO_RESULT_YET] = [4, 5];

/** The addresses of the kernel's variables. Each list runs from one address up to another. */
export const Header = {
  awake: 256,
  awakeEnd: 260,
  storage: 264,
  storageEnd: 268,
  changes: 272,
  changesEnd: 276,
  /** The wheel: each slot is a `next` and a `previous`, and has a bit that is set if it may hold anything. */
  slots: 280,
  slotBits: 284,
  slotMask: 288,
  nowSlot: 292,
  pendingCount: 296,
  /** For sweeps: each level is the start and end of its list, and has a bit. `levels` is 0 if there are none. */
  levels: 304,
  levelBits: 308,
  levelWords: 312,
  levelCursor: 316,
  waitingCount: 320,
} as const;

export const [STORAGE_TABLE_AT, LOAD_TABLES_AT, VALUES_AT] = [512, 1536, 2048];

/** This many bytes of a net's readers are copied without asking how many it has: that branch cannot be predicted. */
export const BYTES_AT_ONCE = 16;
