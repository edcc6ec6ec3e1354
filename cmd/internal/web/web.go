// Package web is the dashboard: a read-only view of run folders, live or past.
// It follows their journals, so it needs no database and cannot hold a run up.
//
// [Dashboard.Mount] adds it to a server, and [Dashboard.Listen] gives it one of
// its own. Package ui is the front end, and package chronicle its data.
package web

import (
	"bytes"
	"encoding/json"
	"net/http"
	"strconv"

	"saraband/cmd/internal/web/chronicle"
	"saraband/cmd/internal/web/report"
	"saraband/cmd/internal/web/ui"
	"saraband/field/history"
	"saraband/internal/input"
)

// Dashboard shows the runs in some folders.
type Dashboard struct {
	shelf *shelf
	guard Guard
}

// A Guard stands before the data, and asks for a bearer token. The page itself
// holds no data, and is open to all so that it can ask its reader for that token.
type Guard func(http.Handler) http.Handler

// New returns a dashboard for roots, each a run's folder or a folder of those.
// They need not exist yet. guard may be nil.
func New(guard Guard, roots ...string) *Dashboard {
	return &Dashboard{shelf: &shelf{roots: roots}, guard: guard}
}

// Close frees the files of the runs that have been looked at.
func (d *Dashboard) Close() { d.shelf.close() }

// Mount adds the page at /, and the routes under /static/ and /data/.
func (d *Dashboard) Mount(mux *http.ServeMux) {
	handle := func(pattern string, next http.Handler) {
		mux.HandleFunc("GET "+pattern, func(w http.ResponseWriter, r *http.Request) {
			w.Header().Set("Content-Security-Policy", ui.Policy)
			w.Header().Set("Cache-Control", "no-store")
			w.Header().Set("X-Content-Type-Options", "nosniff")
			w.Header().Set("Referrer-Policy", "no-referrer")
			next.ServeHTTP(w, r)
		})
	}
	handle("/{$}", ui.Page(d.guard != nil))
	handle("/static/{file}", ui.Static())
	for pattern, handler := range map[string]http.Handler{
		"/data/runs":                      answer(func(*http.Request) ([]listing, error) { return d.shelf.list(), nil }),
		"/data/runs/{run}":                answer(d.news),
		"/data/runs/{run}/rounds/{round}": answer(d.frame),
		"/data/runs/{run}/nodes/{node}":   answer(d.life),
		"/data/runs/{run}/report":         http.HandlerFunc(d.report),
	} {
		if d.guard != nil {
			handler = d.guard(handler)
		}
		handle(pattern, handler)
	}
}

type news struct {
	chronicle.News
	Fault string `json:"fault,omitempty"` // why there may be more than this
}

func (d *Dashboard) news(r *http.Request) (news, error) {
	after, err := number("after", r.FormValue("after"))
	if err != nil {
		return news{}, err
	}
	return consult(d.shelf, runOf(r), func(c *chronicle.Chronicle, fault error) (news, error) {
		n := news{News: c.After(after)}
		if fault != nil {
			n.Fault = fault.Error()
		}
		return n, nil
	})
}

func (d *Dashboard) frame(r *http.Request) (chronicle.Frame, error) {
	round, err := number("round", r.PathValue("round"))
	if err != nil {
		return chronicle.Frame{}, err
	}
	return consult(d.shelf, runOf(r), func(c *chronicle.Chronicle, _ error) (chronicle.Frame, error) { return c.Frame(round) })
}

func (d *Dashboard) life(r *http.Request) (chronicle.Columns, error) {
	node, err := number("node", r.PathValue("node"))
	if err != nil {
		return chronicle.Columns{}, err
	}
	after, err := number("after", r.FormValue("after"))
	if err != nil {
		return chronicle.Columns{}, err
	}
	return consult(d.shelf, runOf(r), func(c *chronicle.Chronicle, _ error) (chronicle.Columns, error) { return c.Life(node, after) })
}

func (d *Dashboard) report(w http.ResponseWriter, r *http.Request) {
	// The buffer keeps a slow client from holding the run's lock.
	var page bytes.Buffer
	_, err := consult(d.shelf, runOf(r), func(c *chronicle.Chronicle, fault error) (struct{}, error) {
		if fault != nil {
			return struct{}{}, fault
		}
		return struct{}{}, report.Render(&page, c)
	})
	if err != nil {
		refuse(w, err)
		return
	}
	w.Header().Set("Content-Type", "text/html; charset=utf-8")
	w.Header().Set("Content-Disposition", `attachment; filename="report.html"`)
	_, _ = page.WriteTo(w) // a client that has left needs no answer
}

func runOf(r *http.Request) history.RunID { return history.RunID(r.PathValue("run")) }

// number reads a whole number, where nothing means zero.
func number(name, text string) (int, error) {
	n, err := strconv.Atoi(text)
	if err != nil && text != "" {
		return 0, input.Errorf("%s: %q is not a whole number", name, text)
	}
	return n, nil
}

func answer[T any](handle func(*http.Request) (T, error)) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		var data []byte
		value, err := handle(r)
		if err == nil {
			data, err = json.Marshal(value)
		}
		if err != nil {
			refuse(w, err)
			return
		}
		w.Header().Set("Content-Type", "application/json")
		_, _ = w.Write(data) // a client that has left needs no answer
	})
}

func refuse(w http.ResponseWriter, err error) {
	status := http.StatusInternalServerError
	if input.IsBad(err) {
		status = http.StatusNotFound
	}
	http.Error(w, err.Error(), status)
}
