// The style sheet of a document's page.

import { theme } from "./page.js";

// A drawing resets the text styles around it, which its labels would inherit. Its shadow is a
// margin of paper, since most drawings are cropped to their ink.

/** The rules for what `articleHtml` writes. The theme's properties come from around it. */
export const ARTICLE_RULES = `.tioga {
  box-sizing: border-box; max-width: 46rem; margin: 0 auto; padding: 2rem 1.5rem 5rem;
  font: 1.125rem/1.55 var(--serif); overflow-wrap: break-word; tab-size: 4;
  -webkit-text-size-adjust: 100%; text-size-adjust: 100%;
}
.tioga.source { max-width: 64rem; }
.tioga a { color: var(--accent); }
.tioga p { margin: 0.7em 0 0.7em var(--inset, 0); white-space: pre-wrap; }
.tioga :where(p, h1, h2, h3, h4, h5, h6) { font-size: var(--size, 1em); }
.tioga small { font-size: 0.86em; }
.tioga sub, .tioga sup { line-height: 0; }
.tioga em i, .tioga i em { font-style: normal; }
.tioga code { font: 0.84em var(--mono); font-style: inherit; font-weight: inherit; }
.tioga hr { margin: 2em 0; border: 0; border-top: 1px solid var(--rule); }
.tioga .sans { font-family: var(--sans); font-size: 0.9em; }
.tioga .larger { font-size: 1.15em; }
.tioga .logo { font-family: var(--sans); font-weight: 600; letter-spacing: 0.15em; }
.tioga u { text-decoration-color: var(--underline, currentcolor); }
.tioga s { text-decoration-color: var(--strikeout, currentcolor); }
.tioga .reverse { background: var(--ink); color: var(--paper); print-color-adjust: exact; }
.tioga .image { padding: 0 0.2em; border: 1px dashed var(--faint); border-radius: 3px; }
.tioga .formula { padding: 0 0.25em; border: 1px dashed var(--faint); border-radius: 3px; color: var(--faint); font: 0.75em var(--sans); }
.tioga .comment { color: var(--comment); font-style: italic; }

.tioga .history, .tioga .furniture { margin: 0.3rem 0; color: var(--faint); font: 0.75rem/1.6 var(--sans); white-space: pre-line; }
.tioga header > :is(.history, .furniture):not(:has(+ .furniture)) { margin-bottom: 2rem; }
.tioga .title { margin: 0.6em 0 0.3em; --size: 2.2em; line-height: 1.15; white-space: pre-line; }
.tioga .subtitle { margin: 0.2em 0; color: var(--faint); --size: 1.25em; line-height: 1.3; white-space: pre-line; }
.tioga .authors { margin: 0.6em 0 1.2em; font-style: italic; white-space: pre-line; }
.tioga .abstract { margin: 0.45em 0; --size: 0.94em; }
.tioga .boilerplate { margin-top: 1.5em; color: var(--faint); --size: 0.75rem; font-family: var(--sans); white-space: pre-line; }
.tioga > header:has(.title) { margin-bottom: 1.5rem; padding-bottom: 1rem; border-bottom: 1px solid var(--rule); }

.tioga summary { position: relative; display: block; cursor: pointer; }
.tioga summary::-webkit-details-marker { display: none; }
.tioga summary > :first-child::before, .tioga nav summary::before {
  content: ""; display: inline-block; width: 0.4rem; height: 0.5rem; margin: 0 0.5rem 0 -0.9rem;
  vertical-align: 0.12em; background: var(--accent); clip-path: polygon(0 0, 100% 50%, 0 100%);
}
.tioga [open] > summary > :first-child::before, .tioga nav [open] > summary::before {
  background: var(--faint); opacity: 0.6; transform: rotate(90deg);
}
.tioga .rank1, .tioga .rank2, .tioga .rank3, .tioga .rank4 {
  margin: 1.4em 0 0.4em; line-height: 1.25; white-space: pre-line; scroll-margin-top: 1rem;
}
.tioga .rank1 { --size: 1.55em; }
.tioga .rank2 { --size: 1.25em; }
.tioga .rank3 { --size: 1.08em; }
.tioga .rank4 { --size: 1em; }
.tioga .anchor { position: absolute; padding-left: 0.2em; font-size: 1rem; line-height: 1.7; font-weight: normal; text-decoration: none; opacity: 0; }
.tioga .anchor::after { content: "#"; }
.tioga :hover > .anchor, .tioga .anchor:focus { opacity: 1; }
/* A finger can't hover. */
@media (hover: none), (max-width: 36rem) {
  .tioga .anchor { position: static; line-height: 1; padding-inline: 0.4em; opacity: 1; }
}

.tioga .indent { margin-left: min(1.5em, 5%); }
.tioga .indented, .tioga .display { --inset: min(1.5em, 5%); }
.tioga .plain, .tioga .topic { margin: 0.25em 0; }
.tioga .topic > summary { white-space: pre-wrap; }
.tioga .after-gap { margin-top: 1.1em; }
.tioga .note, .tioga .caption { --size: 0.88em; }
.tioga .note { padding-left: 1em; border-left: 2px solid var(--rule); }
.tioga .center, .tioga .caption { text-align: center; }
.tioga .right { text-align: right; }
.tioga .display { margin-block: 0.4em; }
.tioga blockquote { margin: 1em 0; padding-left: min(1.2em, 5%); border-left: 3px solid var(--rule); }

.tioga ul, .tioga ol, .tioga dl { margin: 0.7em 0; }
.tioga ul { padding-left: min(1.5em, 8%); }
.tioga li > p, .tioga dd > p { margin: 0.3em 0; }
.tioga .unmarked { list-style: none; }
.tioga .unmarked > li > p:first-child { padding-left: 1em; text-indent: -1em; }
.tioga .labelled { padding-left: min(2.2em, 13%); list-style: none; }
.tioga .label { float: left; min-width: 1.8em; margin: 0 0.4em 0 -2.2em; text-align: right; }
.tioga dl { display: grid; grid-template-columns: fit-content(33%) minmax(0, 1fr); column-gap: 1.2em; }
.tioga dt { margin: 0.3em 0; overflow-wrap: anywhere; }
.tioga dd { margin: 0; }

/* A shadow marks each side that has more. The covers over them scroll with the table. */
.tioga .table {
  margin: 1em 0; overflow-x: auto;
  background:
    linear-gradient(var(--paper) 0 0) left / 1rem 100% no-repeat local,
    linear-gradient(var(--paper) 0 0) right / 1rem 100% no-repeat local,
    linear-gradient(to right, var(--faint) 2px, #8886 2px, transparent) left 1px top / 0.9rem 100% no-repeat,
    linear-gradient(to left, var(--faint) 2px, #8886 2px, transparent) right 1px top / 0.9rem 100% no-repeat;
}
.tioga :is(.table, pre)::-webkit-scrollbar { height: 0.5rem; background: var(--panel); }
.tioga :is(.table, pre)::-webkit-scrollbar-thumb { border-radius: 0.25rem; background: var(--faint); }
.tioga table { border-collapse: collapse; font-size: 0.92em; line-height: 1.4; }
.tioga tr { border: solid var(--rule); border-width: 1px 0; }
.tioga td, .tioga th { padding: 0.3em 1.2em 0.3em 0; vertical-align: baseline; white-space: pre-wrap; }
.tioga :is(td, th):last-child { padding-right: 0; }
.tioga th:not(.center, .right) { text-align: left; }
.tioga thead tr { border-bottom-color: var(--faint); }

.tioga pre {
  margin: 0.8em 0; padding: 0.7rem 0.9rem; overflow-x: auto; border-radius: 6px;
  background: var(--panel); font: 0.85rem/1.5 var(--mono); tab-size: 8;
}
.tioga pre :is(code, small, .sans, .larger) { font-size: inherit; font-family: inherit; line-height: inherit; }
.tioga pre :is(sub, sup) { font-size: 0.8em; letter-spacing: 0.25ch; }
.tioga pre .logo { font-family: inherit; letter-spacing: 0; }
.tioga pre [id] { scroll-margin-top: 3rem; }
.tioga pre :target { border-radius: 2px; outline: 2px solid var(--accent); outline-offset: 1px; }
.tioga a.declared { color: inherit; text-decoration: none; }
.tioga a.declared:is(:hover, :focus-visible) { color: var(--accent); text-decoration: underline; }
.tioga .line { display: block; }
.tioga .wraps .line {
  --hang: min(var(--indent, 0ch) + var(--overhang, 3ch), 50vw);
  padding-left: var(--hang); text-indent: calc(-1 * var(--hang)); white-space: pre-wrap;
}
.tioga .banner { position: relative; margin: 1.6em 0 0.4em; line-height: 1.3; }
.tioga .banner > * { display: inline; white-space: pre-wrap; }
.tioga .banner > span { color: var(--faint); font: 0.85rem var(--mono); }
.tioga .banner > .rank1 { --size: 1.25em; }
.tioga .banner > .rank2 { --size: 1.08em; }
.tioga .banner > .rank3 { --size: 1em; }
.tioga.source > nav { -webkit-user-select: none; user-select: none; }

.tioga figure { margin: 1.2em 0 1.2em min(var(--indent, 0ch), 10%); break-inside: avoid; }
.tioga figure > svg {
  display: block; max-width: 100%; height: auto; background: #fff; box-shadow: 0 0 0 0.35rem #fff;
  font: initial; letter-spacing: normal; word-spacing: normal; text-rendering: geometricPrecision;
}
.tioga figure text { white-space: pre; }
.tioga figure.fit > svg { width: 100%; }
.tioga figure:is(.center, :has(+ .caption, + .indent > :is(.caption, .center):first-child)) > * { margin-inline: auto; }
.tioga .placeholder {
  box-sizing: border-box; width: 30rem; max-width: 100%; padding: 1.5em 0.8em;
  border: 1px dashed var(--faint); border-radius: 6px; color: var(--faint);
  font: 0.85rem/1.4 var(--sans); text-align: center;
}
.tioga .placeholder > p { margin: 0; }
.tioga .placeholder > p + p { font-size: 0.85em; }
.tioga hr.bar { max-width: 100%; margin: 1em 0; border-top-color: currentColor; color: inherit; }

.tioga nav { padding-left: 0.9rem; font: 0.85rem/1.35 var(--sans); }
.tioga nav summary { color: var(--faint); font-weight: 600; }
.tioga nav ol { max-height: 14rem; margin: 0.4rem 0 0; padding: 0; overflow-y: auto; list-style: none; }
.tioga nav a {
  display: -webkit-box; margin: 0.45em 0; overflow: hidden; color: var(--ink); text-decoration: none;
  -webkit-box-orient: vertical; -webkit-line-clamp: 2;
}
.tioga nav [aria-level="2"] a { margin-left: 0.9rem; color: var(--faint); }
.tioga nav [aria-level="3"] a { margin-left: 1.8rem; color: var(--faint); }
.tioga nav li a:hover { color: var(--accent); text-decoration: underline; }

.tioga .painted { print-color-adjust: exact; }
.tioga .painted :is(a, span:not(.painted, .reverse)) { color: inherit !important; }

@media screen and (min-width: 64rem) {
  .tioga.with-contents {
    display: grid; grid-template: auto 1fr / 15rem minmax(0, 1fr); column-gap: 3rem; max-width: 64rem;
  }
  .tioga.with-contents.source { max-width: 82rem; }
  .tioga.with-contents > * { grid-column: 2; }
  .tioga.with-contents > nav { position: sticky; top: calc(var(--bar, 0px) + 1.5rem); grid-area: 1 / 1 / 3; align-self: start; }
  .tioga nav ol { max-height: calc(100vh - var(--bar, 0px) - 5.5rem); scrollbar-width: thin; }
}
@media (max-width: 36rem) {
  .tioga { padding: 1.2rem 1.2rem 3rem; font-size: 1.0625rem; tab-size: 2; }
  .tioga .title { --size: 1.8em; }
  .tioga pre { padding: 0.6rem; font-size: 0.78rem; }
  .tioga dl { display: block; }
  .tioga dt { margin-bottom: 0; }
  .tioga dd { margin-left: min(1.5em, 5%); }
  .tioga td, .tioga th { padding-right: 0.7em; }
}
@media print {
  .tioga nav ol { max-height: none; }
  .tioga .anchor { display: none; }
  .tioga summary { break-after: avoid; }
  .tioga pre { white-space: pre-wrap; }
}
`;

/** The style sheet for fragments from `toHtml`. It touches nothing outside `.tioga`. */
export const htmlStyles: string = theme(".tioga") + ARTICLE_RULES;
