// What every page does in the browser. It draws nothing of its own.
import { describeOptions } from "./descriptions.js";
import { component } from "./host.js";
import { keepNamesPlain } from "./plain-names.js";
import { guardReconnection } from "./reconnection.js";

/**
 * @typedef {object} Data
 * @property {object} bookmark What the tab is showing, to be sent back after a broken connection.
 * @property {[string, string][]} descriptions
 */

export default component(({ send, signal }) => {
  /** @type {object | null} */
  let bookmark = null;
  const answered = guardReconnection(() => bookmark && send("resume", bookmark), signal);
  const describe = describeOptions(signal);
  keepNamesPlain(signal);
  return (/** @type {Data} */ data) => {
    bookmark = data.bookmark;
    describe(data.descriptions);
    answered();
  };
});
