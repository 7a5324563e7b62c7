/** The exit status of a tool that ended by no choice of its own. */
export const CRASH_STATUS = 70;
