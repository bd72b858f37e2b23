"""Each network layer by layer, as its paper describes it, with ordinary torch operators and no dropout.

The functions read their weights from the fast network, so gradients and running statistics can be compared too.
"""

import torch
from torch import nn
from torch.nn import functional as F


def norm(layer, x):
    return F.batch_norm(
        x, layer.running_mean, layer.running_var, layer.weight, layer.bias, layer.training, layer.momentum, layer.eps
    )


def pad_same(x, taps):
    return F.pad(x, ((taps - 1) // 2, taps // 2))


def temporal_conv(x, weight, bias=None):
    """Apply the filters (maps, taps) to each electrode of (batch, electrodes, time)."""
    return F.conv2d(x[:, None], weight[:, None, None], bias)


def spatial_per_filter(x, weight):
    return F.conv2d(x, weight[:, None, :, None], groups=x.shape[1])[:, :, 0]


def eegnet(net, x, first_norm=lambda x: x):
    x = first_norm(temporal_conv(F.pad(x, (32, 32)), net.temporal))
    x = F.avg_pool1d(F.elu(norm(net.norm1, spatial_per_filter(x, net.spatial))), 4)
    x = F.conv1d(x, net.depthwise[:, None], padding=8, groups=16)
    x = F.avg_pool1d(F.elu(norm(net.norm2, F.conv1d(x, net.pointwise[..., None]))), 8)
    return net.classifier(x.flatten(1))


def split_conv(layer, x):
    return F.conv2d(temporal_conv(x, layer.temporal), layer.spatial[..., None])[:, :, 0]


def shallow_convnet(net, x):
    x = norm(net.norm, split_conv(net.kernel, x))
    return net.classifier(F.avg_pool1d(x * x, 75, 15).clamp(min=1e-6).log().flatten(1))


def deep_convnet(net, x):
    x = F.max_pool1d(F.elu(norm(net.norms[0], split_conv(net.first, x))), net.pool)
    for kernel, layer in zip(net.kernels, net.norms[1:], strict=True):
        x = F.max_pool1d(F.elu(norm(layer, F.conv1d(x, kernel))), net.pool)
    return net.classifier(x.flatten(1))


def cnn(net, x):
    for block in net.blocks:
        x = F.max_pool1d(F.elu(norm(block.norm, block.conv(pad_same(x, 10)))), 3)
    return net.classifier(x.flatten(1))


def attention(projected, heads):
    query, key, value = (part.unflatten(2, (heads, -1)).transpose(1, 2) for part in projected.chunk(3, dim=2))
    return F.scaled_dot_product_attention(query, key, value).transpose(1, 2).flatten(2)


def atcnet(net, x):
    stem = net.stem
    x = spatial_per_filter(temporal_conv(pad_same(x, stem.temporal.shape[1]), stem.temporal), stem.spatial)
    x = F.avg_pool1d(F.elu(norm(stem.norm1, x)), stem.pools[0])
    x = F.conv1d(pad_same(x, stem.mixing.shape[2]), stem.mixing)
    x = F.avg_pool1d(F.elu(norm(stem.norm2, x)), stem.pools[1])
    steps = x.shape[2] - net.windows + 1
    return sum(atcnet_window(net, w, x[..., w : w + steps].mT) for w in range(net.windows)) / net.windows


def atcnet_window(net, w, x):
    def linear(layer, x):
        return F.linear(x, layer.weight[w], layer.bias[w, 0])

    maps, layer = x.shape[2], net.attention
    normed = F.layer_norm(x, [maps], layer.scale[w].flatten(), layer.shift[w].flatten(), eps=1e-6)
    x = (x + linear(layer.merge, attention(linear(layer.project, normed), layer.heads))).mT
    for block in net.tcn:
        y = x
        for conv in block:
            padded = F.pad(y, ((conv.kernel - 1) * conv.dilation, 0))
            y = F.conv1d(padded, conv.weight[w].view(maps, maps, -1), dilation=conv.dilation)
            state = conv.norm.running_mean, conv.norm.running_var, conv.norm.weight, conv.norm.bias
            y = F.elu(F.batch_norm(y, *(values[w * maps : (w + 1) * maps] for values in state), net.training))
        x = F.elu(x + y)
    return linear(net.classifier, x[..., -1])


def multiscale_maps(net, x):
    scales = [temporal_conv(pad_same(x, conv.kernel_size[0]), conv.weight[:, 0], conv.bias) for conv in net.temporal]
    return torch.cat(scales, dim=1)


def multiscale_cnn(net, x):
    maps, first = multiscale_maps(net, x), net.norm1
    if net.training:
        # The first norm's statistics come from every 65th sample.
        sample = maps[..., 32 : x.shape[2] - 32 : 65]
        norm(first, sample)
        variance, mean = torch.var_mean(sample, (0, 2, 3), correction=0, keepdim=True)
        maps = (maps - mean) / (variance + first.eps).sqrt() * first.weight[:, None, None] + first.bias[:, None, None]
    else:
        maps = norm(first, maps)
    x = F.conv2d(maps, net.spatial.weight[..., None], net.spatial.bias)[:, :, 0]
    return net.classifier(F.avg_pool1d(F.elu(norm(net.norm2, x)), 20).flatten(1))


def st_cnn_lstm(net, x):
    x = x[:, None]
    for conv in (net.spatial1, net.spatial2):
        x = F.conv2d(x, conv.weight[..., None], conv.bias)
    x = norm(net.norm1, x[:, :, 0])
    for kernel in net.temporal:
        x = F.conv1d(x, kernel)
    # In training, the second norm's statistics come from the pooled values.
    x = norm(net.norm2, F.avg_pool1d(x, 20)) if net.training else F.avg_pool1d(norm(net.norm2, x), 20)
    steps, _ = net.lstm(x.mT)
    if net.attention:
        steps = steps * (steps * steps[:, -1:]).sum(2, keepdim=True).softmax(1)
    return net.classifier(norm(net.norm3, steps.mT).mT.flatten(1))


def transformer(net, x):
    chunks = [x[:, None, :, start : start + 10].mT for start in range(0, x.shape[2] - 9, 10)]
    x = torch.stack([net.encoder.dense(net.encoder.convs(c).permute(0, 2, 3, 1).flatten(1)) for c in chunks], dim=1)
    position, column = torch.arange(x.shape[1])[:, None], torch.arange(x.shape[2])
    angle = position / 10_000 ** (column // 2 * 2 / x.shape[2])
    x = x + torch.where(column % 2 == 0, angle.sin(), angle.cos())
    for block in net.blocks:
        x = block.norm1(x + block.merge(attention(block.project(x), block.heads)))
        x = block.norm2(x + block.feed_forward(x))
    return net.classifier(x.mean(1))


def tang_cnn(net, x):
    def scaled_tanh(x):
        return 1.7159 * torch.tanh(2 * x / 3)

    x = scaled_tanh(F.conv1d(x, net.spatial.weight[..., None], net.spatial.bias))
    x = scaled_tanh(F.conv1d(x, net.temporal.weight.view(40, 1, 10), net.temporal.bias.flatten(), stride=10, groups=8))
    x = F.linear(x.flatten(1), net.dense.weight, net.dense.bias).sigmoid()
    return F.linear(x, net.classifier.weight, net.classifier.bias)


def cnn_lstm(net, x):
    x = nn.Sequential(net.conv1, nn.ReLU(), nn.MaxPool1d(4), net.conv2, nn.ReLU())(x).permute(2, 0, 1)
    for lstm in net.lstms:
        x, _ = lstm(x)
    return net.classifier(x[-1])


def convnet(net, x):
    layers = list(net.convolutions)
    for conv, layer in (layers[0:2], layers[4:6], layers[8:10]):
        x = F.max_pool1d(F.relu(norm(layer, conv(x))), 2)
    return net.dense(x.flatten(1))
