"""The strip under the transport: charts over the steps, the search, and the scoreboard."""
