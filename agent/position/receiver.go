package position

import (
	"bufio"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"sync"
	"time"

	"saraband/field/geo"
	"saraband/field/geom"
	"saraband/internal/statefile"
)

const (
	defaultAverage = time.Minute

	// untoldError stands in where a receiver does not tell its own.
	untoldError geom.Metres = 10
	// mostError is beyond any fix that is worth having.
	mostError geom.Metres = 10_000

	retryEvery = time.Second
	maxLine    = 16 << 10 // gpsd's lines end at 10 KiB

	placeVersion = 1
)

var (
	errNoFix     = errors.New("the receiver has no fix; give its antenna a clear view of the sky, and some minutes")
	errAveraging = errors.New("the first fixes are still being averaged")
	errSkip      = errors.New("the line has no bearing on the position")
)

// Options say what a [Receiver] makes of its fixes.
type Options struct {
	// Origin is the place of the field's 0,0.
	Origin geo.LatLon
	// Average is how long fixes are gathered before they count. Zero means a minute.
	Average time.Duration
	// Error, unless zero, replaces the receiver's own idea of its error.
	Error geom.Metres
	// File, if set, keeps the position, so that a restart does not move the node.
	File string
}

// A Receiver is a [Source] that averages satellite fixes while it runs. It is
// safe for concurrent use.
type Receiver struct {
	feed  feed
	opts  Options
	frame geo.Frame

	mu      sync.Mutex
	average average
	lack    error // why there is no position yet
}

// A feed is a receiver's stream of lines, and their meaning.
type feed interface {
	fmt.Stringer
	open(ctx context.Context) (io.ReadCloser, error)
	// decode returns errSkip for a line that says nothing of the position.
	decode(line []byte) (sighting, error)
}

// sighting is one fix, as the receiver gives it. It is also a stored format.
type sighting struct {
	geo.LatLon
	Error geom.Metres `json:"error"` // zero if untold
}

type place struct {
	Version int `json:"version"`
	sighting
}

func newReceiver(f feed, opts Options, silence error) *Receiver {
	r := &Receiver{feed: f, opts: opts, frame: geo.Frame{Origin: opts.Origin}, lack: silence}
	r.average.span = cmp.Or(opts.Average, defaultAverage)
	if opts.File != "" {
		var saved place
		// A file that cannot be read costs only the wait for new fixes.
		if statefile.Read(opts.File, placeVersion, &saved) == nil {
			fix, err := r.project(saved.sighting)
			r.average.held, r.average.known = fix, err == nil
		}
	}
	return r
}

// Position implements [Source]. Once there is one, it outlasts any loss of signal.
func (r *Receiver) Position() (Fix, error) {
	r.mu.Lock()
	defer r.mu.Unlock()
	if !r.average.known {
		return Fix{}, fmt.Errorf("%v: %w", r.feed, r.lack)
	}
	return r.average.held, nil
}

// Run reads the receiver until ctx ends, and opens it anew whenever it fails.
func (r *Receiver) Run(ctx context.Context, log *slog.Logger) {
	for told := ""; ; {
		err := r.listen(ctx, log)
		if ctx.Err() != nil {
			return
		}
		if r.lacks(err); err.Error() != told {
			told = err.Error()
			log.Warn("no word from the position receiver; still trying", "receiver", r.feed.String(), "error", err)
		}
		select {
		case <-time.After(retryEvery):
		case <-ctx.Done():
			return
		}
	}
}

// listen returns why the stream ended.
func (r *Receiver) listen(ctx context.Context, log *slog.Logger) error {
	stream, err := r.feed.open(ctx)
	if err != nil {
		return err
	}
	defer stream.Close()
	defer context.AfterFunc(ctx, func() { stream.Close() })()

	for lines := bufio.NewReaderSize(stream, maxLine); ; {
		line, err := lines.ReadSlice('\n')
		if errors.Is(err, bufio.ErrBufferFull) {
			continue // noise, whose tail will not decode
		} else if err != nil {
			return fmt.Errorf("the stream has ended: %w", err)
		}
		seen, err := r.feed.decode(line)
		if err == nil {
			err = r.take(seen, log)
		}
		if err != nil && !errors.Is(err, errSkip) {
			r.lacks(err)
		}
	}
}

func (r *Receiver) take(seen sighting, log *slog.Logger) error {
	fix, err := r.project(seen)
	if err != nil {
		return err
	}
	r.mu.Lock()
	moved := r.average.add(time.Now(), fix)
	held := r.average.held
	r.lack = errAveraging
	r.mu.Unlock()
	if !moved {
		return nil
	}
	log.Info("position fixed", "x", held.X, "y", held.Y, "error_m", held.Error)
	if r.opts.File != "" {
		if err := statefile.Write(r.opts.File, place{placeVersion, sighting{r.frame.Locate(held.Point), held.Error}}, statefile.Public); err != nil {
			log.Error("the position is not saved, so a restart would wait for new fixes", "error", err)
		}
	}
	return nil
}

func (r *Receiver) project(seen sighting) (Fix, error) {
	at, near := r.frame.Project(seen.LatLon)
	switch {
	case !seen.Valid() || !(seen.Error >= 0 && seen.Error <= mostError):
		return Fix{}, errNoFix
	case !near:
		return Fix{}, fmt.Errorf("the fix at %v, %v is on the far side of the Earth from position.origin; check the origin's signs", seen.Lat, seen.Lon)
	}
	return Fix{toMillimetre(at), cmp.Or(r.opts.Error, seen.Error, untoldError)}, nil
}

func (r *Receiver) lacks(why error) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.lack = why
}
