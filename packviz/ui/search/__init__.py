"""The one place in the window where any search shows what it tried."""
