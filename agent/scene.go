package agent

import (
	"slices"
	"time"

	"saraband/agent/sonar"
	"saraband/field/energy"
	"saraband/wire"
)

// watch has a virtual sonar listen to a scene, and queues a detection for each intruder that it
// hears. A scene is no radio traffic of the field, so it costs no energy.
func (a *Agent) watch(now time.Duration, c *wire.Scene) wire.Message {
	if last := a.heard; last != nil && last.Run == c.Run {
		if order := c.Compare(&last.Header); order == 0 {
			return last
		} else if order < 0 {
			return nil
		}
	}
	a.heard = &wire.Heard{Header: c.Header}
	a.heard.Incarnation = a.cfg.Incarnation
	virtual, ok := a.cfg.Sonar.(sonar.Virtual)
	if !ok {
		return a.heard
	}
	spans, q := a.sensed(c), &a.detections
	for _, pass := range c.Passes {
		for _, s := range spans {
			echo, at, heard := virtual.Hear(pass.Legs, s.Radius, s.From.Duration(), s.To.Duration())
			if !heard {
				continue
			}
			a.heard.Count++
			q.seq++
			q.add(detection{
				detectionID: detectionID{c.Run, a.cfg.Incarnation, q.seq}, Round: c.Round, Distance: echo.Distance,
				At: now - time.Duration(min(float64(c.Now.Duration()-at)*c.Pace, float64(maxDowntime))), Intruder: pass.Intruder, Elapsed: wire.ToMillis(at),
			})
			break
		}
	}
	return a.heard
}

// sensed returns the radii that the sonar has had since its last plan, until its battery was flat.
func (a *Agent) sensed(c *wire.Scene) []wire.Span {
	if c.Radius != nil {
		return []wire.Span{{To: c.Now, Radius: *c.Radius}}
	}
	if a.latest.Run != c.Run && a.latest.Run != "" { // the end that a fault plan sends names no run
		return nil
	}
	last := wire.Span{From: a.activity.Until, To: c.Now, Radius: a.reading.Radius}
	draw, unpaid := a.cfg.Model.Draw(last.Radius), c.Now.Duration()-a.account.Elapsed
	if level, err := a.cfg.Battery.Level(); err == nil && draw.Over(unpaid) > level.Charge {
		last.To = wire.ToMillis(a.account.Elapsed + time.Duration(float64(level.Charge)/float64(draw)*float64(energy.Day)))
	}
	return append(slices.Clone(a.activity.Spans), last)
}

// Detections returns the oldest of a run's detections that no [wire.Stored] has acknowledged, or
// nil if there are none. [Agent.Serve] sends them by itself.
func (a *Agent) Detections(now time.Duration, run string) *wire.Detections {
	return a.detections.batch(run, now, time.Now())
}
