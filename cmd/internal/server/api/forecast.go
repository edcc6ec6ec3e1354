package api

import (
	"context"
	"net/http"
	"net/url"
	"strconv"
	"time"

	"saraband/internal/input"
	"saraband/testbed/forecast"
)

// Forecast has the server forecast a run. ref is as for [Client.Stop].
func (c *Client) Forecast(ctx context.Context, ref string, o forecast.Options) (*forecast.Report, error) {
	query := url.Values{
		"horizon": {strconv.FormatFloat(o.HorizonDays, 'f', -1, 64)}, "simulations": {strconv.Itoa(o.Simulations)},
		"swap": {strconv.Itoa(o.Swaps)}, "budget": {o.Budget.String()},
	}
	return call[forecast.Report](ctx, c, http.MethodGet, runPath(ref)+"/forecast?"+query.Encode(), nil)
}

// ForecastOptions reads the query of a request for a forecast.
func ForecastOptions(query url.Values) (o forecast.Options, err error) {
	o = forecast.Defaults()
	for key := range query {
		switch text := query.Get(key); key {
		case "horizon":
			o.HorizonDays, err = strconv.ParseFloat(text, 64)
		case "simulations":
			o.Simulations, err = strconv.Atoi(text)
		case "swap":
			o.Swaps, err = strconv.Atoi(text)
		case "budget":
			o.Budget, err = time.ParseDuration(text)
		default:
			return o, input.Errorf("%q is unknown; use horizon, simulations, swap or budget", key)
		}
		if err != nil {
			return o, input.Errorf("%s: cannot read %q; write as in horizon=365&simulations=5&swap=5&budget=30s", key, query.Get(key))
		}
	}
	return o, o.Check()
}
