package org.landfall.exceptions.findings;

import org.landfall.exceptions.abi.TypeSet;

/** A search has got to the end of {@code trail} with types that head for one exit of its frame. */
record Step(Trail trail, int exit, TypeSet types) {}
