import js from "@eslint/js";
import ts from "typescript-eslint";

// Labels and file names come from other people's files, so nothing may turn a string into markup or code.
const markup = ["innerHTML", "outerHTML", "insertAdjacentHTML", "srcdoc", "createContextualFragment"];

export default ts.config(js.configs.recommended, ts.configs.strictTypeChecked, {
  languageOptions: { parserOptions: { projectService: true } },
  rules: {
    eqeqeq: "error",
    "no-eval": "error",
    "no-restricted-properties": ["error", ...markup.map((property) => ({ property, message: "Build nodes with h()." }))],
    "@typescript-eslint/no-confusing-void-expression": ["error", { ignoreArrowShorthand: true }],
    "@typescript-eslint/restrict-template-expressions": ["error", { allowNumber: true }],
  },
});
