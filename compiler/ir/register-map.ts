/**
 * The annotation in which a block of `std/bus` lists its registers: `data_width`, and `registers`, each with a `name`,
 * an `offset` in bytes and whether it is `writable`. It is about software, so no output of hardware has it.
 */
export const REGISTER_MAP = '_register_map';
