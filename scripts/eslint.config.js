import js from "@eslint/js";

export default [
  js.configs.recommended,
  {
    // A page joins these files into one script. tsc sees them together, and so finds unknown names.
    languageOptions: { sourceType: "script" },
    rules: { "no-undef": "off", eqeqeq: "error", "no-var": "error", "prefer-const": "error", "no-eval": "error", "no-shadow": "error" },
  },
];
