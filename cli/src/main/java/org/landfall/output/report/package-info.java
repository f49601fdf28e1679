/** The HTML explorer: its page, and the chunks of data that the page's scripts unpack. */
package org.landfall.output.report;
