import css from "@eslint/css";
import js from "@eslint/js";
import html from "@html-eslint/eslint-plugin";
import globals from "globals";

export default [
  {
    ...js.configs.recommended,
    files: ["tools/view/page/*.js"],
    languageOptions: { sourceType: "script", globals: globals.browser },
    rules: {
      ...js.configs.recommended.rules,
      // The files become one script, so it is tsc that knows their names.
      "no-undef": "off",
      eqeqeq: "error",
      "prefer-const": "error",
      "no-eval": "error",
      "no-restricted-properties": [
        "error",
        ...["innerHTML", "outerHTML", "insertAdjacentHTML", "write"].map((property) => ({
          property,
          message: "Recorded text must stay text.",
        })),
      ],
    },
  },
  {
    ...js.configs.recommended,
    files: ["*.mjs", "tests/tools/view/*.mjs"],
    languageOptions: { globals: { ...globals.node, ...globals.browser } },
  },
  {
    files: ["tools/view/page/*.css"],
    language: "css/css",
    plugins: { css },
    rules: { ...css.configs.recommended.rules, "css/use-baseline": "off" },
  },
  {
    ...html.configs["flat/recommended"],
    files: ["tools/view/page/*.html"],
    rules: { ...html.configs["flat/recommended"].rules, "@html-eslint/indent": ["error", 2], "@html-eslint/attrs-newline": "off", "@html-eslint/element-newline": "off" },
  },
];
