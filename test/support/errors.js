const { EigenkitError } = require('eigenkit');

/** Expects `call`, whether it throws or rejects, to fail with this code and message. */
async function expectFailure(call, code, message) {
  const error = await (async () => call())().then(
    () => undefined,
    (reason) => reason,
  );
  expect(error).toBeInstanceOf(EigenkitError);
  expect(error).toMatchObject({ code, message: expect.stringMatching(message) });
}

module.exports = { expectFailure };
