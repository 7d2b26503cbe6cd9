FROM python:3.11-slim

# Code compiled for the build machine's own processor would be thrown away on any other, so compile for any.
# If every host has AVX2, --build-arg CPU=x86-64-v3 is quicker.
ARG CPU=generic
ENV NUMBA_CPU_NAME=$CPU NUMBA_CPU_FEATURES="" NUMBA_CACHE_DIR=/home/mdh/kernels PYTHONUNBUFFERED=1

COPY . /tmp/source
RUN pip install --no-cache-dir /tmp/source && rm -r /tmp/source && useradd --create-home --uid 10001 mdh

USER mdh
WORKDIR /home/mdh
RUN python -m mdh_core.warm_up

EXPOSE 8501
HEALTHCHECK --interval=30s --timeout=5s --start-period=20s \
    CMD ["python", "-c", "import urllib.request as u; u.build_opener(u.ProxyHandler({})).open('http://127.0.0.1:8501/_stcore/health', timeout=4)"]
CMD ["mdh", "--address", "0.0.0.0", "--port", "8501", "--no-browser"]
