import { benchBrowser } from "./bench-browser.js";

await benchBrowser();
