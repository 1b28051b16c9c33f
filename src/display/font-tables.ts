// What Cedar's fonts drew in place of the characters that a file holds.

function pairs(list: string): Map<string, string> {
  return new Map(list.split(" ").map((pair) => [pair[0], pair.slice(1)]));
}

/** In any font. */
export const SYMBOLS = pairs("\x01▶ \x02◀ \x04° \x07‘ \x10± \x13— \x16– \x18— ¤$");

/** Look `g`. */
export const GREEK = pairs(
  "AΑ BΒ CΞ DΔ EΕ FΦ GΓ HΗ IΙ KΚ LΛ MΜ NΝ OΟ PΠ QΘ RΡ SΣ TΤ UΥ WΩ XΧ YΨ ZΖ " +
    "aα bβ cξ dδ eε fφ gγ hη iι jς kκ lλ mμ nν oο pπ qθ rρ sσ tτ uυ wω xχ yψ zζ",
);

/** Look `m`. */
export const MATH = pairs(
  "!† \"° #∞ $¢ %÷ &∧ '≐ (′ )√ *· +± ,∋ -∓ .∴ /⊘ 0○ 1□ 2△ 3◇ 4⊕ 5⊖ 6⊗ 7∠ 8★ 9· :§ ;▮ <≤ =≠ >≥ ?¿ " +
    "@℅ A∀ B∈ Cℂ D∇ E∃ F‡ G⊂ H⊄ I⊆ J⊃ K⊅ L⊇ M↵ N∉ O∅ P∝ Q⇆ Rℝ S≈ T⊥ U∪ V∨ W≡ X× Y↴ Z∎ [< \\/ ]> " +
    "^↓ _→ aℵ b↝ c© d∂ e≃ f↔ g⇒ hℏ i⌈ j⌉ k⌊ l⌋ m∥ n¬ o∘ p⊢ q⊨ r® s↗ t↖ u↙ v↘ w≪ x≫ y∩ z⊣ " +
    "{¼ |½ }¾ ~⇌",
);

const GRAVE = { combining: "\u0300", alone: "`" };
const ACUTE = { combining: "\u0301", alone: "´" };

/** Accents, which precede their letter. The reader gives Xerox codes C1 to CB as U+E0C1 and up. */
export const ACCENTS = new Map([
  ["\x05", GRAVE],
  ["\ue0c1", GRAVE],
  ["\x0b", ACUTE],
  ["\ue0c2", ACUTE],
  ["\ue0c3", { combining: "\u0302", alone: "ˆ" }],
  ["\ue0c4", { combining: "\u0303", alone: "˜" }],
  ["\ue0c8", { combining: "\u0308", alone: "¨" }],
  ["\ue0cb", { combining: "\u0327", alone: "¸" }],
]);
