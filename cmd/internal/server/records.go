package server

import (
	"cmp"
	"net/http"
	"net/url"
	"slices"
	"strconv"
	"strings"
	"time"

	"saraband/cmd/internal/server/api"
	"saraband/field"
	"saraband/field/history"
	"saraband/internal/input"
	"saraband/store/journal"
)

// The number of items in a page.
const defaultLimit, maxLimit = 1000, 10_000

func (s *server) listEvents(r *http.Request) (api.Page[api.Event], error) {
	p, err := newPager[api.Event](r, "kind")
	if err != nil {
		return api.Page[api.Event]{}, err
	}
	err = s.readJournal(r, &p.More, nil, func(round *history.Round) {
		for _, e := range round.Events {
			item := api.Event{At: round.At.UTC(), Round: round.Number, Kind: e.Kind, Node: e.Node, Detail: e.Detail}
			p.offer(item, p.matches("kind", string(e.Kind)), e.Node, round.At)
		}
	})
	return p.page(), err
}

func (s *server) listDetections(r *http.Request) (api.Page[api.Detection], error) {
	p, err := newPager[api.Detection](r)
	if err != nil {
		return api.Page[api.Detection]{}, err
	}
	// A resumed run may have stored a detection twice. A bit for each keeps the set small.
	type block struct {
		node field.NodeID
		seq  int64
	}
	seen := map[block]uint64{}
	err = s.readJournal(r, &p.More, func(all []history.Detection) error {
		for _, d := range all {
			key, bit := block{d.Node, d.Seq >> 6}, uint64(1)<<(d.Seq&63)
			item := api.Detection{At: d.At.UTC(), Round: d.Round, Node: d.Node, Seq: d.Seq, Sonar: d.Sonar, Distance: d.Distance}
			p.offer(item, seen[key]&bit == 0, d.Node, d.At)
			seen[key] |= bit
		}
		return nil
	}, func(*history.Round) {})
	return p.page(), err
}

// readJournal reads the journal of a request's run until its end, or until done is set.
func (s *server) readJournal(r *http.Request, done *bool, onDetections func([]history.Detection) error, onRound func(*history.Round)) error {
	run, _, err := s.queue.get(r.PathValue("run"))
	if err != nil || run.Dir == "" {
		return err
	}
	if !journal.HoldsRun(run.Dir) {
		return api.Errorf(http.StatusNotFound, "the journal of run %s is no longer in %s; put its folder back", run.ID, run.Dir)
	}
	reader, err := journal.Open(run.Dir)
	if err != nil {
		return err
	}
	defer reader.Close()
	reader.OnDetections(onDetections)
	for round, err := range reader.Rounds() {
		if err != nil || *done || r.Context().Err() != nil {
			return err
		}
		onRound(round)
	}
	return nil
}

// A pager picks a page from the items of a journal. Its cursor counts all items, whether
// they match or not, so it stays valid as the journal grows and the server restarts.
type pager[T any] struct {
	api.Page[T]
	query         url.Values
	since         time.Time
	cursor, limit int
	passed        int // the items that are before the next page
}

// newPager reads a request's query, which may have the given filters besides node and since.
func newPager[T any](r *http.Request, filters ...string) (*pager[T], error) {
	query, err := url.ParseQuery(r.URL.RawQuery)
	if err != nil {
		return nil, input.Errorf("the query is malformed: %w", err)
	}
	known := slices.Concat(filters, []string{"node", "since", "cursor", "limit"})
	for name := range query {
		if !slices.Contains(known, name) {
			return nil, input.Errorf("there is no parameter %q; use %s", name, strings.Join(known, ", "))
		}
	}
	p := &pager[T]{Page: api.Page[T]{Items: []T{}}, query: query}
	p.limit, err = strconv.Atoi(cmp.Or(query.Get("limit"), strconv.Itoa(defaultLimit)))
	if err != nil || p.limit < 1 || p.limit > maxLimit {
		return nil, input.Errorf("limit must be from 1 to %d, not %q", maxLimit, query.Get("limit"))
	}
	p.cursor, err = strconv.Atoi(cmp.Or(query.Get("cursor"), "0"))
	if err != nil || p.cursor < 0 {
		return nil, input.Errorf("cursor must be the \"next\" of an earlier page, not %q", query.Get("cursor"))
	}
	since := query.Get("since")
	if since != "" && p.since.UnmarshalText([]byte(since)) != nil {
		return nil, input.Errorf("since must be a time such as 2026-03-01T12:00:00Z, with any + written as %%2B, not %q", since)
	}
	return p, nil
}

func (p *pager[T]) matches(filter, value string) bool {
	return !p.query.Has(filter) || slices.Contains(p.query[filter], value)
}

// offer takes the journal's next item, which is left out unless it is wanted and matches.
func (p *pager[T]) offer(item T, wanted bool, node field.NodeID, at time.Time) {
	wanted = wanted && p.passed >= p.cursor && !at.Before(p.since) && p.matches("node", string(node))
	p.More = p.More || wanted && len(p.Items) == p.limit
	if p.More {
		return
	}
	p.passed++
	if wanted {
		p.Items = append(p.Items, item)
	}
}

func (p *pager[T]) page() api.Page[T] {
	p.Next = strconv.Itoa(max(p.passed, p.cursor))
	return p.Page
}
