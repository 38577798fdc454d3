"""A client of linecoverd, which plans how robot fleets cover every line of a network.

`Client` makes the calls, and `linecover.v1` holds the API's messages and enums.
"""

from linecover import v1
from linecover._client import Client
from linecover._errors import Error
from linecover._options import Retry, Tls

__all__ = ["Client", "Error", "Retry", "Tls", "v1"]
