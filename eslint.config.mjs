import css from "@eslint/css";
import js from "@eslint/js";
import { defineConfig } from "eslint/config";
import globals from "globals";
import tseslint from "typescript-eslint";

export default defineConfig(
  // Fixtures are users' programs, and many are wrong on purpose.
  {
    ignores: [
      "**/dist/",
      "fixtures/*",
      "!fixtures/conformance",
      "fixtures/conformance/*/",
      "test/hazards/",
      "test/tools/",
    ],
  },
  { ignores: ["**/*.css"], extends: [js.configs.recommended] },
  {
    files: ["transformer/**/*.css"],
    plugins: { css },
    language: "css/css",
    extends: ["css/recommended"],
    // The variables are declared in one file, and used in the others.
    rules: { "css/no-invalid-properties": ["error", { allowUnknownVariables: true }] },
  },
  { languageOptions: { globals: globals.node } },
  { files: ["test/**"], languageOptions: { globals: globals.mocha } },
  // Its types are checked when it is packed, once its own dependencies are installed.
  { files: ["editors/**/*.ts", "architecture.ts"], extends: [tseslint.configs.recommended] },
  {
    files: ["{bin,runtime,transformer}/**/*.ts"],
    extends: [tseslint.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      "@typescript-eslint/explicit-function-return-type": ["error", { allowExpressions: true }],
      "@typescript-eslint/switch-exhaustiveness-check": ["error", { considerDefaultExhaustiveForUnions: true }],
    },
  },
);
