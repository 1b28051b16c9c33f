// What Cedar's Greek and math fonts drew for ASCII, in text and in pictures alike.

/** From "aα bβ". */
export function pairs(list: string): Map<string, string> {
  return new Map(list.split(" ").map((pair) => [pair[0], pair.slice(1)]));
}

/** The font Hippo, and look `g`. */
export const GREEK = pairs(
  "AΑ BΒ CΞ DΔ EΕ FΦ GΓ HΗ IΙ KΚ LΛ MΜ NΝ OΟ PΠ QΘ RΡ SΣ TΤ UΥ WΩ XΧ YΨ ZΖ " +
    "aα bβ cξ dδ eε fφ gγ hη iι jς kκ lλ mμ nν oο pπ qθ rρ sσ tτ uυ wω xχ yψ zζ",
);

/** The font Math, and look `m`. */
export const MATH = pairs(
  "!† \"° #∞ $¢ %÷ &∧ '≐ (′ )√ *· +± ,∋ -∓ .∴ /⊘ 0○ 1□ 2△ 3◇ 4⊕ 5⊖ 6⊗ 7∠ 8★ 9· :§ ;▮ <≤ =≠ >≥ ?¿ " +
    "@℅ A∀ B∈ Cℂ D∇ E∃ F‡ G⊂ H⊄ I⊆ J⊃ K⊅ L⊇ M↵ N∉ O∅ P∝ Q⇆ Rℝ S≈ T⊥ U∪ V∨ W≡ X× Y↴ Z∎ [< \\/ ]> " +
    "^↓ _→ aℵ b↝ c© d∂ e≃ f↔ g⇒ hℏ i⌈ j⌉ k⌊ l⌋ m∥ n¬ o∘ p⊢ q⊨ r® s↗ t↖ u↙ v↘ w≪ x≫ y∩ z⊣ " +
    "{¼ |½ }¾ ~⇌",
);
