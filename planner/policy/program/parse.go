package program

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"saraband/field/geom"
	"saraband/internal/say"
	"saraband/planner/policy"
)

const (
	// rounding is how far a radius may miss its range, and be taken as the nearest within it.
	rounding geom.Metres = 1e-6
	// maxMemo bounds the numbers that a program stores with each round, beyond memoPerNode for each node.
	maxMemo, memoPerNode = 1000, 10
)

// line is what a program writes. Radii stay text until their node is known, so that an error can name it.
type line struct {
	Round *int              `json:"round"`
	Radii []json.RawMessage `json:"radii"`
	Memo  []float64         `json:"memo"`

	Ask    query                   `json:"ask"`
	Node   *int                    `json:"node"`
	Within json.RawMessage         `json:"within"`
	Plan   []json.RawMessage       `json:"plan"`
	Set    map[int]json.RawMessage `json:"set"`
}

// A request is a valid line: a query, or else the round's plan. All its nodes exist, and all its radii are allowed.
type request struct {
	ask    query
	node   int
	within geom.Metres
	plan   []geom.Metres
	set    map[int]geom.Metres
	memo   []float64
}

// notFinite matches what Python writes for the numbers that JSON lacks.
var notFinite = regexp.MustCompile(`-?\b(NaN|Infinity)\b`)

func decode(text []byte) (l line, err error) {
	decoder := json.NewDecoder(bytes.NewReader(text))
	decoder.DisallowUnknownFields()
	if err = decoder.Decode(&l); err == nil && len(bytes.TrimSpace(text[decoder.InputOffset():])) > 0 {
		err = errors.New("more follows the first value")
	}
	return l, err
}

func parse(text []byte, f *policy.Field) (r request, err error) {
	l, err := decode(text)
	if err != nil && notFinite.Match(text) {
		l, err = decode(notFinite.ReplaceAll(text, []byte(`"$0"`)))
	}
	var wrong *json.UnmarshalTypeError
	switch {
	case errors.As(err, &wrong) && wrong.Field != "":
		return r, fmt.Errorf("it wrote %.80q, where %q cannot hold a %s", text, wrong.Field, wrong.Value)
	case err != nil && wrong == nil && json.Valid(text):
		return r, fmt.Errorf("it wrote %.80q, with the %s; check the spelling", text, strings.TrimPrefix(err.Error(), "json: "))
	case err != nil:
		return r, fmt.Errorf("it wrote %.80q, which is not one JSON object; print anything else to standard error", text)
	case l.Ask != "" && l.Radii == nil:
		return l.query(f)
	case l.Ask != "" || l.Radii == nil || l.Round == nil:
		return r, fmt.Errorf(`it wrote %.80q; a line has either "round" and "radii", or "ask"`, text)
	case *l.Round != f.Round:
		return r, fmt.Errorf("it answered for round %d; answer each round once, with its number", *l.Round)
	case len(l.Memo) > maxMemo+memoPerNode*len(f.Nodes):
		return r, fmt.Errorf("its memo has %d numbers; keep to %d", len(l.Memo), maxMemo+memoPerNode*len(f.Nodes))
	}
	r.memo = l.Memo
	r.plan, err = parsePlan(l.Radii, f)
	return r, err
}

func (l *line) query(f *policy.Field) (r request, err error) {
	r.ask = l.Ask
	switch {
	case l.Ask == askCoverage:
	case l.Ask != askLeast && l.Ask != askNeighbours:
		return r, fmt.Errorf("it asked for %.40q; ask for %s, %s or %s", l.Ask, askNeighbours, askCoverage, askLeast)
	case l.Node == nil:
		return r, fmt.Errorf(`it asked for %s without a "node"; give the node's index`, l.Ask)
	default:
		if err := checkIndex(*l.Node, f); err != nil {
			return r, err
		}
		r.node, r.within = *l.Node, f.Nodes[*l.Node].Offered
		if l.Within != nil {
			r.within, err = parseRadius(l.Within, r.node, f)
		}
	}
	if err == nil && l.Plan != nil {
		r.plan, err = parsePlan(l.Plan, f)
	}
	r.set = make(map[int]geom.Metres, len(l.Set))
	for _, i := range slices.Sorted(maps.Keys(l.Set)) {
		if err == nil {
			r.set[i], err = parseRadius(l.Set[i], i, f)
		}
	}
	if err != nil {
		return r, fmt.Errorf("in a query for %s, %w", l.Ask, err)
	}
	return r, nil
}

func checkIndex(i int, f *policy.Field) error {
	if i < 0 || i >= len(f.Nodes) {
		return fmt.Errorf("it named node %d; give an index into the round's nodes, from 0 to %d", i, len(f.Nodes)-1)
	}
	return nil
}

func parsePlan(texts []json.RawMessage, f *policy.Field) (plan []geom.Metres, err error) {
	if len(texts) != len(f.Nodes) {
		return nil, fmt.Errorf("it gave %d %s for %s; give one for each, in their order, with 0 for sleep",
			len(texts), say.Agree(len(texts), "radius", "radii"), say.Count(len(f.Nodes), "node"))
	}
	plan = make([]geom.Metres, len(texts))
	for i, text := range texts {
		if plan[i], err = parseRadius(text, i, f); err != nil {
			return nil, err
		}
	}
	return plan, nil
}

func parseRadius(text json.RawMessage, i int, f *policy.Field) (geom.Metres, error) {
	if err := checkIndex(i, f); err != nil {
		return 0, err
	}
	number, err := strconv.ParseFloat(string(text), 64)
	radius, n := geom.Metres(number), &f.Nodes[i]
	switch {
	case err == nil && radius == 0:
		return 0, nil
	case err == nil && n.Offered > 0 && radius > 0 && radius >= n.Smallest-rounding && radius <= n.Offered+rounding:
		return min(max(radius, n.Smallest), n.Offered), nil
	}
	allowed := fmt.Sprintf("0, or from %g to its offer of %g m", n.Smallest, n.Offered)
	switch n.Offered {
	case 0:
		allowed = "0, since it offers nothing"
	case n.Smallest:
		allowed = fmt.Sprintf("0 or %g m", n.Offered)
	}
	return 0, fmt.Errorf("it gave node %q (index %d) the radius %.40s; give it %s", n.ID, i, text, allowed)
}
