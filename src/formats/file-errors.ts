import { LatchworkError } from "../netlist/errors.js";

export const COPY_AGAIN = "Copy or download it again.";

const CAUSES: Readonly<Record<string, readonly [cause: string, cure?: string]>> = {
  ENOENT: ["there is no such file or folder", "Check the spelling, and the folder that you are in."],
  ENOTDIR: ["part of its path is a file, not a folder", "Check the path."],
  EEXIST: ["part of its path is a file, not a folder", "Check the path."],
  EISDIR: ["it is a folder", "Name a file."],
  EACCES: ["permission is denied", "Check its permissions and those of its folder."],
  EPERM: ["permission is denied", "Check its permissions and those of its folder."],
  EROFS: ["the disk is read-only", "Choose another place."],
  ENOSPC: ["the disk is full", "Free some space, or choose another place."],
  EDQUOT: ["the disk quota is used up", "Free some space, or choose another place."],
  EFBIG: ["it has reached the largest size that is allowed", "Raise ulimit -f, or choose another place."],
  ENAMETOOLONG: ["its name is too long", "Choose a shorter one."],
  EPIPE: ["the program reading it has gone"],
  Z_BUF_ERROR: ["its compressed data is cut off", COPY_AGAIN],
  Z_DATA_ERROR: ["its compressed data is damaged", COPY_AGAIN],
};

/** A fault that we find ourselves, in the shape of the system's or zlib's, for `fileError` to give a place. */
export const systemError = (code: string): NodeJS.ErrnoException => Object.assign(new Error(code), { code, errno: 0 });

export const compressionError = (state: "cut off" | "damaged"): NodeJS.ErrnoException =>
  systemError(state === "cut off" ? "Z_BUF_ERROR" : "Z_DATA_ERROR");

/** Turns a failure of the operating system or of zlib into a message about `file`; other errors pass through. */
export function fileError(error: unknown, action: "read" | "write", file: string, line: number = 0): unknown {
  const { code, errno, message } = (error ?? {}) as NodeJS.ErrnoException;
  if (code === undefined || errno === undefined) return error;
  const [cause, cure] = CAUSES[code] ?? [message];
  if (action === "write" && file === "-") return new LatchworkError(`cannot write to standard output: ${cause}`, cure);
  return new LatchworkError(`cannot ${action} this file: ${cause}`, cure, { file, line });
}

export function withFile<T>(action: "read" | "write", file: string, work: () => T): T {
  try {
    return work();
  } catch (error) {
    throw fileError(error, action, file);
  }
}
