/** One real file in so many. `TIOGA_CORPUS_STEP=1` takes them all. */
const STEP = Number(process.env.TIOGA_CORPUS_STEP ?? 24);

/** For `filter`. */
export const isSampled = (_, index) => index % STEP === 0;
