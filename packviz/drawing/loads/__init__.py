"""What pictures of a load add for the road: colours by stop or weight, the door, the supports and their gauges."""
