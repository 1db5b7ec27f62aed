"""Pipes and tunnels in steady flow: Pellis' chart, Mathys' losses, Pierre's penstock."""
