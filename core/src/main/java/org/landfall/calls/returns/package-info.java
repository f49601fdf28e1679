/** Where returns go: to callers, through tail calls, and to the frames that an unwinder or {@code longjmp} resumes. */
package org.landfall.calls.returns;
