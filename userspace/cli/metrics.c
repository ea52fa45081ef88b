// SPDX-License-Identifier: GPL-2.0
/*
 * PSNR is that of the mean squared error of all frames. SSIM is the mean over
 * 8x8 windows, one at every fourth sample each way (Wang and others, 2004).
 */
#include <math.h>

#include "codec/include/encoder.h"
#include "metrics.h"
#include "report.h"

#define PEAK 255.0
#define BLOCK 4
#define WINDOW_SAMPLES 64

/* One colour component of two pictures. */
struct pair {
	const u8 *a, *b;
	u32 stride_a, stride_b;
	u32 step, width, height;
};

/* Sums over a block or a window. */
struct moments {
	u32 a, b, squares, products;
};

static struct pair component(const struct kavc_picture *a,
			     const struct kavc_picture *b, int index)
{
	int plane = index > 0, offset = index == 2;

	return (struct pair){
		.a = a->plane[plane] + offset,
		.b = b->plane[plane] + offset,
		.stride_a = a->stride[plane],
		.stride_b = b->stride[plane],
		.step = 1 + plane,
		.width = (a->width + plane) >> plane,
		.height = (a->height + plane) >> plane,
	};
}

static double mean_squared_error(const struct pair *p)
{
	u64 sum = 0;

	for (u32 y = 0; y < p->height; y++) {
		const u8 *a = p->a + y * p->stride_a;
		const u8 *b = p->b + y * p->stride_b;

		for (u32 x = 0; x < p->width * p->step; x += p->step)
			sum += (a[x] - b[x]) * (a[x] - b[x]);
	}
	return (double)sum / (p->width * p->height);
}

static struct moments block_moments(const struct pair *p, u32 column, u32 row)
{
	struct moments m = {};

	for (u32 y = row * BLOCK; y < (row + 1) * BLOCK; y++) {
		for (u32 x = column * BLOCK; x < (column + 1) * BLOCK; x++) {
			u32 a = p->a[y * p->stride_a + x * p->step];
			u32 b = p->b[y * p->stride_b + x * p->step];

			m.a += a;
			m.b += b;
			m.squares += a * a + b * b;
			m.products += a * b;
		}
	}
	return m;
}

static struct moments join(struct moments m, struct moments n)
{
	return (struct moments){ m.a + n.a, m.b + n.b, m.squares + n.squares,
				 m.products + n.products };
}

static double window_ssim(struct moments m)
{
	const double n = WINDOW_SAMPLES, a = m.a, b = m.b;
	const double c1 = 0.01 * 0.01 * PEAK * PEAK * n;
	const double c2 = 0.03 * 0.03 * PEAK * PEAK * n * (n - 1);
	double variances = n * m.squares - a * a - b * b;
	double covariance = n * m.products - a * b;

	return (2 * a * b + c1) * (2 * covariance + c2) /
	       ((a * a + b * b + c1) * (variances + c2));
}

static double mean_ssim(const struct pair *p)
{
	u32 columns = p->width / BLOCK, rows = p->height / BLOCK;
	struct moments above[KAVC_ENCODER_MAX_SIDE / BLOCK];
	double sum = 0;

	/* No window fits. */
	if (columns < 2 || rows < 2)
		return NAN;
	for (u32 x = 0; x < columns; x++)
		above[x] = block_moments(p, x, 0);
	for (u32 y = 1; y < rows; y++) {
		struct moments left = {};

		for (u32 x = 0; x < columns; x++) {
			struct moments block = block_moments(p, x, y);
			struct moments right = join(above[x], block);

			if (x)
				sum += window_ssim(join(left, right));
			left = right;
			above[x] = block;
		}
	}
	return sum / ((columns - 1) * (rows - 1));
}

void kavc_metrics_add(struct kavc_metrics *metrics,
		      const struct kavc_picture *a,
		      const struct kavc_picture *b)
{
	for (int i = 0; i < 3; i++) {
		struct pair pair = component(a, b, i);

		metrics->samples[i] = pair.width * pair.height;
		metrics->error[i] += mean_squared_error(&pair);
		metrics->ssim[i] += mean_ssim(&pair);
	}
	metrics->frames++;
}

/* Each component counts by its share of the samples. */
static double overall(const struct kavc_metrics *metrics, const double sums[3])
{
	const u32 *n = metrics->samples;

	return (n[0] * sums[0] + n[1] * sums[1] + n[2] * sums[2]) /
	       (n[0] + n[1] + n[2]);
}

static double psnr(double error, u64 frames)
{
	return error ? 10 * log10(PEAK * PEAK * frames / error) : INFINITY;
}

void kavc_metrics_print(const struct kavc_metrics *metrics)
{
	const double *error = metrics->error, *ssim = metrics->ssim;
	u64 n = metrics->frames;

	kavc_result("PSNR Y %.3f U %.3f V %.3f all %.3f dB", psnr(error[0], n),
		    psnr(error[1], n), psnr(error[2], n),
		    psnr(overall(metrics, error), n));
	if (isnan(overall(metrics, ssim)))
		return;
	kavc_result("SSIM Y %.5f U %.5f V %.5f all %.5f", ssim[0] / n,
		    ssim[1] / n, ssim[2] / n, overall(metrics, ssim) / n);
}
