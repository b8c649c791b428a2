/** The size of a sweep: `quick` in `npm test`, and `thorough` in `npm run test:thorough`. EFFORT multiplies either. */
export const effort = (quick, thorough) => (process.env.THOROUGH ? thorough : quick) * Number(process.env.EFFORT ?? 1);
