/** Set by .ci/run, where a test that is skipped for want of something would go unnoticed. */
export const isStrict = process.env.ZARRIUM_STRICT === "1";
