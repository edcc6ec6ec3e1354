package server

import (
	"net/http"
	"slices"
	"strings"

	"saraband/cmd/internal/server/api"
)

// find takes ref as an id, a word of the API's, a name or the start of an id,
// in that order. A name means the only run of that name that is not over, or
// else the latest. It needs the lock held.
func (q *queue) find(ref string) (*record, error) {
	where := func(match func(*api.Run) bool) []*record {
		return slices.DeleteFunc(slices.Clone(q.records), func(r *record) bool { return !match(&r.Run) })
	}
	found := where(func(r *api.Run) bool { return string(r.ID) == ref })
	switch named := where(func(r *api.Run) bool { return r.Name == ref }); {
	case len(found) > 0:
	case ref == api.Current:
		if found = where(func(r *api.Run) bool { return !r.State.Over() }); len(found) == 0 {
			return nil, refuse(http.StatusNotFound, "no run is under way")
		}
		found = found[:1]
	case ref == api.Latest:
		found = q.records[max(len(q.records)-1, 0):]
	case len(named) > 0:
		if found = where(func(r *api.Run) bool { return r.Name == ref && !r.State.Over() }); len(found) == 0 {
			found = named[len(named)-1:]
		}
	default:
		found = where(func(r *api.Run) bool { return strings.HasPrefix(string(r.ID), ref) })
	}
	switch len(found) {
	case 0:
		return nil, refuse(http.StatusNotFound, "there is no run %q; \"saraband status\" lists them", ref)
	case 1:
		return found[0], nil
	}
	return nil, refuse(http.StatusConflict, "%q fits %d runs, such as %s and %s; give an id", ref, len(found), found[0].Run.ID, found[1].Run.ID)
}
