package display

import (
	"fmt"
	"io"

	"saraband/cmd/internal/server/api"
)

// Warned holds the warnings about nodes that have been printed.
type Warned map[api.Warning]bool

// Print prints each warning that is new.
func (printed Warned) Print(out io.Writer, warnings []api.Warning) {
	for _, w := range warnings {
		if !printed[w] {
			printed[w] = true
			fmt.Fprintf(out, "warning: node %q: %s\n", w.Node, Escape(w.Reason))
		}
	}
}
