import { checkFixture, fixtureNames } from "../support/fixtures.mjs";

describe("fixtures", () => {
  for (const name of fixtureNames) it(name, () => checkFixture(name, "7"));
});
