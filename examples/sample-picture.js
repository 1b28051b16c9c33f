// The sample document's picture: a pendulum at both ends of its swing.

import { pictureNode } from "./assemble-master.js";

const font = (face, size) =>
  `/xerox /pressfonts /${face} 3 MAKEVEC FINDFONT ${size} SCALE MODIFYFONT 0 FSET 0 SETFONT`;
const color = (rgb) =>
  `${rgb} 3 MAKEVEC 255 1 MAKEVEC /xerox /rgblinear 2 MAKEVEC FINDCOLORMODELOPERATOR DO DO 13 ISET`;
const dashed = (path) => `${path} 3 1 MAKEVEC 0 0 MASKDASHEDSTROKE`;
const turned = (degrees, body) => `DOSAVESIMPLEBODY { ${degrees} ROTATE CONCATT ${body} }`;

const bob = "0 -82 MOVETO 0 -102 0 -82 ARCTO";

// The origin is at the pivot.
const page = `
  120 112 TRANSLATE CONCATT  1 16 ISET
  0.75 SETGRAY -40 0 80 5 MASKRECTANGLE

  0.5 SETGRAY 0.75 15 ISET
  ${dashed("0 0 MOVETO -102 LINETOY")}
  ${dashed("-48.3 -78.3 MOVETO 0 -92 48.3 -78.3 ARCTO")}
  ${turned(-38, `0 0 0 -82 MASKVECTOR ${bob} MASKSTROKECLOSED`)}

  1 SETGRAY 0 -30 MOVETO 9.8 -28.4 18.5 -23.6 ARCTO MASKSTROKE
  1.5 15 ISET
  ${turned(38, `0 0 0 -82 MASKVECTOR ${color("154 59 27")} ${bob} 1 MAKEOUTLINE MASKFILL`)}

  ${font("hippo-mrr", 13)} 10 -43 SETXY (q) SHOW
  ${font("timesroman-mir", 13)} 35 -34 SETXY (L) SHOW
  ${font("helvetica-mrr", 10)} -92 -76 SETXY (tick) SHOW 73 -76 SETXY (tock) SHOW
`;

export const pendulumPicture = { format: "artworkFigure", ...pictureNode(page, 240, 122) };
