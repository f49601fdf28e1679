/** Puts the module together, with the code that does the loader's work when the rebuilt program starts. */
package org.landfall.lift.program;
