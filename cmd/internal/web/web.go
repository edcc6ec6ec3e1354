// Package web is the dashboard: a view of run folders, live or past. It follows
// their journals, so it needs no database and cannot block a run. It changes
// nothing itself: the page takes alerts from a testbed's API, and gives orders there.
//
// [Dashboard.Mount] adds it to a server, and [Dashboard.Listen] gives it one of
// its own. Package ui is the front end, and package runview provides its data.
package web

import (
	"bytes"
	"cmp"
	"encoding/json"
	"net/http"
	"strconv"

	"saraband/cmd/internal/web/report"
	"saraband/cmd/internal/web/runview"
	"saraband/cmd/internal/web/ui"
	"saraband/field/history"
	"saraband/internal/input"
)

// Dashboard shows the runs in some folders.
type Dashboard struct {
	cache *runCache
	guard Guard
}

// A Guard is middleware that requires a bearer token for the data routes. The page
// itself holds no data, and is public so that it can ask the user for that token.
type Guard func(http.Handler) http.Handler

// RoleHeader is the response header in which a [Guard] may give the token's role. The
// page then expects the API's routes for alerts and orders beside it.
const RoleHeader = "Saraband-Role"

// New returns a dashboard for roots, each a run's folder or a folder of those.
// They need not exist yet. guard may be nil.
func New(guard Guard, roots ...string) *Dashboard {
	return &Dashboard{cache: &runCache{roots: roots}, guard: guard}
}

// Close closes the files of the cached runs.
func (d *Dashboard) Close() { d.cache.close() }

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
		"/data/runs":                      jsonHandler(func(*http.Request) ([]listing, error) { return d.cache.list(), nil }),
		"/data/runs/{run}":                jsonHandler(d.update),
		"/data/runs/{run}/rounds/{round}": jsonHandler(d.frame),
		"/data/runs/{run}/nodes/{node}":   jsonHandler(d.nodeHistory),
		"/data/runs/{run}/report":         http.HandlerFunc(d.report),
	} {
		if d.guard != nil {
			handler = d.guard(handler)
		}
		handle(pattern, handler)
	}
}

func (d *Dashboard) update(r *http.Request) (runview.Update, error) {
	after, err := intParam("after", r.FormValue("after"))
	if err != nil {
		return runview.Update{}, err
	}
	return withView(d.cache, runOf(r), func(view *runview.View, readErr error) (runview.Update, error) {
		update := view.After(after)
		if readErr != nil {
			update.Fault = readErr.Error()
		}
		return update, nil
	})
}

func (d *Dashboard) frame(r *http.Request) (runview.Frame, error) {
	round, err := intParam("round", r.PathValue("round"))
	if err != nil {
		return runview.Frame{}, err
	}
	return withView(d.cache, runOf(r), func(view *runview.View, _ error) (runview.Frame, error) { return view.Frame(round) })
}

func (d *Dashboard) nodeHistory(r *http.Request) (runview.Columns, error) {
	node, nodeErr := intParam("node", r.PathValue("node"))
	after, afterErr := intParam("after", r.FormValue("after"))
	if err := cmp.Or(nodeErr, afterErr); err != nil {
		return runview.Columns{}, err
	}
	return withView(d.cache, runOf(r), func(view *runview.View, _ error) (runview.Columns, error) { return view.NodeHistory(node, after) })
}

func (d *Dashboard) report(w http.ResponseWriter, r *http.Request) {
	// The buffer keeps a slow client from holding the run's lock.
	page, err := withView(d.cache, runOf(r), func(view *runview.View, readErr error) (*bytes.Buffer, error) {
		if readErr != nil {
			return nil, readErr
		}
		page := new(bytes.Buffer)
		return page, report.Render(page, view)
	})
	if err != nil {
		writeError(w, err)
		return
	}
	w.Header().Set("Content-Type", "text/html; charset=utf-8")
	w.Header().Set("Content-Disposition", `attachment; filename="report.html"`)
	_, _ = page.WriteTo(w) // it fails only if the client has gone
}

func runOf(r *http.Request) history.RunID { return history.RunID(r.PathValue("run")) }

// intParam parses an integer parameter. An empty one is zero.
func intParam(name, text string) (int, error) {
	n, err := strconv.Atoi(text)
	if err != nil && text != "" {
		return 0, input.Errorf("%s: %q is not a whole number", name, text)
	}
	return n, nil
}

func jsonHandler[T any](handle func(*http.Request) (T, error)) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		var data []byte
		value, err := handle(r)
		if err == nil {
			data, err = json.Marshal(value)
		}
		if err != nil {
			writeError(w, err)
			return
		}
		w.Header().Set("Content-Type", "application/json")
		_, _ = w.Write(data) // it fails only if the client has gone
	})
}

func writeError(w http.ResponseWriter, err error) {
	status := http.StatusInternalServerError
	if input.IsBad(err) {
		status = http.StatusNotFound
	}
	http.Error(w, err.Error(), status)
}
