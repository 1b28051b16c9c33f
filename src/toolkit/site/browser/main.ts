// The site's one script. The build bundles it on its own, and the command copies it to the site.

import { startSearch } from "./front-page.js";
import { findMovedMessage, markQuery } from "./mark-page.js";

if (document.querySelector("ol#results")) startSearch();
else if (!findMovedMessage()) markQuery();
