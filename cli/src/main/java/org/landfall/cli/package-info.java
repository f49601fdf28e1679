/** The commands: their options, their exit codes, and where their output goes. */
@NullMarked
package org.landfall.cli;

import org.jspecify.annotations.NullMarked;
