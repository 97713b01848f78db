"""Shops with releases, lags, precedence graphs, changeovers and calendars, by any objective."""
