/** What can be said of a call's target from its code alone: whether it is a stub, and which registers it changes. */
package org.landfall.cfg.code;
