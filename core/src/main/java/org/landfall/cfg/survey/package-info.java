/** The linear sweep, which finds who refers to what before any function is known. */
package org.landfall.cfg.survey;
