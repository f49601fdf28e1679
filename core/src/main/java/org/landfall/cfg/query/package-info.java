/** Asks the interpreter about the values and the stack of one function, over as few blocks as will do. */
package org.landfall.cfg.query;
