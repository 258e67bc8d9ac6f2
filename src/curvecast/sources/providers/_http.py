"""One GET, with time-outs and back-off. A secret in the query reaches no log and no message."""

import logging
import re
import time
from collections.abc import Callable, Mapping
from typing import Self

import httpx

from curvecast import __version__
from curvecast._secrets import hide_in_text
from curvecast.errors import InputError, UnavailableError
from curvecast.sources.formats import check_size, is_web_page

_FIRST_WAIT = 1.0  # seconds; it doubles
_LONGEST_WAIT = 60.0


class BrokenReplyError(Exception):
    """A reply is cut off or cannot be read, so another try may do better. The message says how."""


class Session:
    """A client for the providers, to be used in a `with` block. `timeout` is in seconds; `secret` may be empty."""

    def __init__(self, timeout: float, retries: int, secret: str) -> None:
        self.retries = retries
        self.secret = secret
        self._client = httpx.Client(
            timeout=timeout, follow_redirects=True, headers={"User-Agent": f"curvecast/{__version__}"}
        )

    def __enter__(self) -> Self:
        logging.getLogger("httpx").addFilter(self._has_no_secret)  # httpx logs each address
        return self

    def __exit__(self, *_: object) -> None:
        self._client.close()
        logging.getLogger("httpx").removeFilter(self._has_no_secret)

    def _has_no_secret(self, record: logging.LogRecord) -> bool:
        return hide_in_text(record.getMessage()) == record.getMessage()

    def _masked(self, text: str) -> str:
        text = hide_in_text(text)
        if self.secret:
            text = text.replace(self.secret, "***")
        return re.sub(r"api_key=[^&\s]+", "api_key=***", text)

    def get(self, place: str, address: str, query: Mapping[str, str | None], check: Callable[[bytes], object]) -> bytes:
        """The first reply that passes `check`. A busy provider and a `BrokenReplyError` are tried again."""
        given = {key: value for key, value in query.items() if value}
        for attempt in range(self.retries + 1):
            retry_after = ""
            try:
                status, content, retry_after = self._once(place, address, given)
                if status != 429 and status < 500:
                    self._check_status(place, status, content)
                    check(content)
                    return content
                fault = f"answered {status}"
            except BrokenReplyError as failure:
                fault = f"sent a broken reply ({self._masked(str(failure))})"
            if attempt < self.retries:
                seconds = float(retry_after) if retry_after.isdecimal() else _FIRST_WAIT * 2**attempt
                time.sleep(min(seconds, _LONGEST_WAIT))
        raise UnavailableError(
            f"{place}: the provider {fault} on each of {self.retries + 1} tries. Try later, or set market.offline."
        )

    def _check_status(self, place: str, status: int, content: bytes) -> None:
        start = content[:2000].decode(errors="replace")
        if status == 404:
            raise InputError(f"{place}: the provider has no such series, or no data for it (404). Check the code.")
        if is_web_page(start):
            raise UnavailableError(
                f"{place}: the provider sent an HTML web page in place of data (status {status}). Check the "
                "code, or download the file in a browser."
            )
        if status != 200 or not content:
            said = re.search(r'"error_message"\s*:\s*"([^"]*)', self._masked(start))
            raise InputError(
                f"{place}: the provider answered {status}{f' ({said[1]})' if said else ''} with no data. Check "
                "the code and the key."
            )

    def _once(self, place: str, address: str, query: Mapping[str, str]) -> tuple[int, bytes, str]:
        """One try: the reply's status, its content and its Retry-After header."""
        try:
            with self._client.stream("GET", address, params=query) as reply:
                content = bytearray()
                for chunk in reply.iter_bytes():
                    content += chunk
                    check_size(place, len(content))
                return reply.status_code, bytes(content), reply.headers.get("Retry-After", "")
        except (httpx.HTTPError, httpx.InvalidURL) as failure:
            cause = "it timed out" if isinstance(failure, httpx.TimeoutException) else self._masked(str(failure))
            broke_off = isinstance(failure, httpx.RemoteProtocolError | httpx.ReadError | httpx.DecodingError)
        # Raised out here, so that no chained exception carries the address.
        if broke_off:
            raise BrokenReplyError(cause)
        raise UnavailableError(
            f"{place}: the provider cannot be reached ({cause}). Check the network, or set market.offline."
        )
