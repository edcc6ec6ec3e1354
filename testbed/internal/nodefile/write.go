package nodefile

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"saraband/field"
)

// Format returns nodes as CSV that [Parse] reads back exactly, except for their
// energy models. Device names must need no quoting. A trait whose default is zero
// gets a column only if some node has another value.
//
// If any id could be mistaken for a formula, a comment, a total or padding, all ids
// are percent-encoded, and their column is named escaped_id.
func Format(nodes []field.Node) []byte {
	idColumn := colID
	if slices.ContainsFunc(nodes, func(n field.Node) bool { return escape(n.ID) != string(n.ID) }) {
		idColumn = colEscapedID
	}
	out := fmt.Appendf(nil, "%s,x,y,class", idColumn)
	var written []trait
	for _, tr := range traits {
		if tr.fallback != 0 || slices.ContainsFunc(nodes, func(n field.Node) bool { return tr.get(&n) != 0 }) {
			written = append(written, tr)
			out = fmt.Appendf(out, ",%s", tr.column)
		}
	}
	out = append(out, ",device\n"...)
	for i, n := range nodes {
		out = fmt.Appendf(out, "%s,%s,%s,%s", escape(n.ID), formatFloat(n.Position.X), formatFloat(n.Position.Y), n.Class)
		for _, tr := range written {
			out = append(append(out, ','), formatFloat(tr.get(&nodes[i]))...)
		}
		out = fmt.Appendf(out, ",%s\n", n.Device)
	}
	return out
}

func formatFloat[T ~float64](value T) string {
	if text := strconv.FormatFloat(float64(value), 'f', -1, 64); len(text) <= 24 {
		return text
	}
	return strconv.FormatFloat(float64(value), 'e', -1, 64)
}

func escape(id field.NodeID) string {
	var out strings.Builder
	for i, c := range string(id) {
		plain := unicode.IsLetter(c) || unicode.IsDigit(c) || i > 0 && strings.ContainsRune("-_.:/", c)
		if plain && (i > 0 || !isSummary(string(id))) {
			out.WriteRune(c)
			continue
		}
		for _, b := range []byte(string(c)) {
			fmt.Fprintf(&out, "%%%02X", b)
		}
	}
	return out.String()
}
