package nodefile

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"saraband/field"
)

// Format returns nodes as CSV that [Parse] reads back exactly. It leaves out
// their energy models. Names of devices must need no quotes.
//
// If any id could be taken for a formula, a comment, a total or padding, all
// ids are percent-encoded, and their column is named escaped_id to say so.
func Format(nodes []field.Node) []byte {
	idColumn := colID
	if slices.ContainsFunc(nodes, func(n field.Node) bool { return escape(n.ID) != string(n.ID) }) {
		idColumn = colEscapedID
	}
	out := fmt.Appendf(nil, "%s,x,y,class,min_radius,max_radius,energy_mah,capacity_mah,device\n", idColumn)
	for _, n := range nodes {
		out = fmt.Appendf(out, "%s,%s,%s,%s,%s,%s,%s,%s,%s\n", escape(n.ID), exact(n.Position.X), exact(n.Position.Y),
			n.Class, exact(n.MinRadius), exact(n.MaxRadius), exact(n.Charge), exact(n.Capacity), n.Device)
	}
	return out
}

func exact[T ~float64](value T) string {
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
